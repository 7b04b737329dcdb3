// hdrcast signal: makes the container say what the video holds.
#include <fmt/format.h>

#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/editing/results.h"
#include "cli/io/mp4/mp4.h"
#include "cli/io/pictures.h"
#include "cli/io/rewrite.h"
#include "cli/io/streams/live.h"
#include "cli/io/tracks.h"
#include "cli/parameters.h"

namespace hdrcast::cli {
namespace {

struct Survey {
  void read(io::PictureReader& reader) {
    Progress progress("Reading");
    for (; const auto picture = reader.next(); ++pictures) {
      content.add(picture->metadata);
      content.add_unit(picture->unit, io::frame_rate_of(reader.track(), picture->unit));
      announced |= reader.track().signalling.formats;
      progress.show(reader.progress());
    }
  }

  codecs::TrackContent content;
  metadata::FormatSet announced;
  std::uint64_t pictures = 0;
};

std::string text_of(metadata::FormatSet set) {
  return set.any() ? metadata::names_of(set) : "none";
}

std::string json_of(metadata::FormatSet set) {
  return set.any() ? "[\"" + metadata::names_of(set, "\", \"") + "\"]" : "[]";
}

class Signal final : public Command {
 public:
  Description describe() override {
    return {
        .name = "signal",
        .summary = "Make the container's HDR signalling agree with the video",
        .details =
            "Reads the metadata of every picture, then copies FILE with signalling that says so. "
            "The video stays as it is. In MP4 and CMAF that is the cuvv, mdcv, clli and colr boxes "
            "and the brands slh1 to slh3; in a transport stream, the descriptors; in Matroska, the "
            "colour elements; and in each, Dolby Vision's record. What announces a format that is "
            "not there is removed. It takes every "
            "video track, unless --program or --track chooses.\n\n"
            "An initialisation segment has no pictures: name its media with --segment, or give "
            "--formats. A second run changes nothing.",
        .parameters = joined({input_parameters(input_),
                              destination_.parameters("The file to write", true),
                              {{.names = "--formats",
                                .value = "FORMATS",
                                .help = "Signal these, whatever the pictures have",
                                .target = &formats_},
                               {.names = "--segment",
                                .value = "MEDIA",
                                .help = "A media segment of the initialisation segment FILE. May "
                                        "be repeated",
                                .target = &segments_},
                               editing::video_only_parameter(video_only_)}}),
        .examples = {{"Add what a muxer left out", "hdrcast signal in.mp4 -o out.mp4"},
                     {"Update a CMAF initialisation segment",
                      "hdrcast signal init.mp4 --segment 1.m4s --in-place"},
                     {"Announce a format that will start later",
                      "hdrcast signal init.mp4 --formats hdr-vivid -o vivid-init.mp4"}}};
  }

  Exit run(const CommonOptions& options) override {
    io::require_file(input_);
    std::vector<std::string> inputs{input_.location};
    inputs.insert(inputs.end(), segments_.begin(), segments_.end());
    const std::string output = destination_.resolve(inputs);
    editing::require_room_for_result(output, options);
    const auto tracks =
        video_only_ ? std::vector{io::with_readable_track(input_)} : io::chosen_tracks(input_);
    Survey all;
    metadata::FormatSet signalled;
    const auto job = [&](const io::Input& track, const auto& write) {
      const Survey found = survey(track);
      if (found.pictures == 0 && formats_.none() && tracks.size() > 1) {
        warn(io::title_of(track) + " has no pictures to tell the formats by, and stays as it is");
        return;
      }
      const codecs::TrackContent content = content_to_signal(found);
      Progress progress("Writing");
      write({.content = content,
             .progress = [&](double done) { progress.show(done); },
             .video_only = video_only_});
      all.pictures += found.pictures;
      all.content.formats |= found.content.formats;
      all.announced |= found.announced;
      signalled |= content.formats;
    };
    io::rewrite_each(tracks, job, output);
    if (options.json) {
      print(fmt::format(R"({{"pictures": {}, "found": {}, "announced_before": {}, "formats": {}}})"
                        "\n",
                        all.pictures, json_of(all.content.formats), json_of(all.announced),
                        json_of(signalled)));
    } else {
      tell(fmt::format("{}Pictures: {}. Formats: {}. Announced before: {}.",
                       editing::tracks_text(tracks.size()), all.pictures, text_of(signalled),
                       text_of(all.announced)));
    }
    return Exit::success;
  }

 private:
  [[nodiscard]] Survey survey(const io::Input& input) const {
    io::PictureReader reader(input);
    const io::Track& track = reader.track();
    if (!segments_.empty() && track.container != io::Container::mp4) {
      throw UsageError("--segment needs FILE to be an MP4 initialisation segment");
    }
    Survey found{.announced = track.signalling.formats};
    const std::uint16_t announced_versions = track.signalling.vivid_versions;
    found.read(reader);
    for (const std::string& segment : segments_) {
      const std::uint64_t before = found.pictures;
      io::PictureReader part(io::mp4_file::open_segment(input, files::InputFile(segment)));
      found.read(part);
      if (found.pictures == before) throw InputError(segment + " has no picture of this track");
    }
    if (found.content.vivid_versions == 0) found.content.vivid_versions = announced_versions;
    return found;
  }

  [[nodiscard]] codecs::TrackContent content_to_signal(const Survey& found) const {
    codecs::TrackContent content = found.content;
    if (formats_.any()) {
      const auto dolby = only(metadata::Format::dolby_vision);
      const auto at_hand = found.pictures > 0 ? content.formats : found.announced;
      if ((formats_ & dolby & ~at_hand).any()) {
        throw UsageError("Dolby Vision cannot be signalled without an RPU to tell its profile by");
      }
      const auto wanted = formats_ | (at_hand & dolby);
      if (found.pictures > 0 && wanted != content.formats) {
        warn(fmt::format("Signalling {}, though the pictures have {}", text_of(wanted),
                         text_of(content.formats)));
      }
      content.formats = wanted;
    } else if (found.pictures == 0) {
      throw UsageError(input_.location +
                       " has no pictures to tell the formats by. Give --segment or --formats");
    }
    const bool has_vivid = content.formats[index_of(metadata::Format::hdr_vivid)];
    content.vivid_versions = has_vivid ? std::max<std::uint16_t>(content.vivid_versions, 1) : 0;
    return content;
  }

  io::Input input_;
  Destination destination_;
  metadata::FormatSet formats_;
  std::vector<std::string> segments_;
  bool video_only_ = false;
};

}  // namespace

std::unique_ptr<Command> make_signal() { return std::make_unique<Signal>(); }

}  // namespace hdrcast::cli
