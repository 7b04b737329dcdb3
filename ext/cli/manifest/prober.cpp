#include "cli/manifest/prober.h"

#include <algorithm>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/mp4/mp4.h"
#include "cli/parameters.h"

namespace hdrcast::manifest {
namespace {

namespace fs = std::filesystem;
using metadata::ColourCodes;

int demand_of(const ColourCodes& colour) {
  if (colour.transfer == ColourCodes::pq) return 3;
  if (colour.transfer == ColourCodes::hlg) return 2;
  return colour.transfer == ColourCodes::unspecified ? 0 : 1;
}

// A segment that is sound, subtitles or of a kind that we do not describe. That is no damage.
class OtherContent : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The reason has no file name, so that a live stream's does not change with each segment.
auto or_other_content(const io::Input& input, const auto& examine) {
  const std::string& file = input.location;
  try {
    return examine(input);
  } catch (const cli::InputError& error) {
    std::string text = error.what();
    if (const auto at = text.find(file); at != std::string::npos) {
      text.replace(at, file.size(), "a segment");
    }
    throw OtherContent(text);
  }
}

// A WebM chunk, or a transport stream without its tables, means nothing alone. The two are joined
// in a file that never gets a name, and lasts as long as its reader.
std::unique_ptr<io::Reader> open_joined(const Segment& segment) {
  files::OutputFile joined(fs::temp_directory_path() / "hdrcast-segment");
  for (const fs::path& path : {segment.initialisation, segment.media}) {
    files::Chunks chunks{files::InputFile(path)};
    for (ByteView chunk = chunks.next(); !chunk.empty(); chunk = chunks.next()) joined.write(chunk);
  }
  joined.flush();
  return or_other_content({joined.working_path()}, io::open);
}

// Null if the segment has no video.
std::unique_ptr<io::Reader> open(const Segment& segment) {
  const bool apart = !segment.initialisation.empty() && !segment.media.empty() &&
                     segment.initialisation != segment.media;
  const io::Input header{segment.initialisation.empty() ? segment.media : segment.initialisation};
  if (or_other_content(header, io::container_of) != io::Container::mp4) {
    return apart ? open_joined(segment) : or_other_content(header, io::open);
  }
  if (!io::mp4_file::has_video(header)) return nullptr;
  auto reader = io::mp4_file::open_segment(
      header, apart ? std::optional(files::InputFile(segment.media)) : std::nullopt);
  const io::Track& track = reader->track();
  if (has_dolby_vision({track.sample_entry}) && !track.signalling.dolby_vision) {
    throw OtherContent(dolby_vision_is_kept);
  }
  return reader;
}

Bytes sequence_header_in(const io::Sample& sample, const codecs::NalLayout& layout) {
  constexpr std::size_t enough = 64;
  constexpr std::array<std::uint8_t, 4> avs_start_code{0, 0, 1, 0xB0};
  const ByteView data = sample.data;
  const auto set = std::ranges::find(layout.parameter_sets, codecs::ParameterSet::Kind::sequence,
                                     &codecs::ParameterSet::kind);
  ByteView header;
  if (set != layout.parameter_sets.end()) {
    header = data.subspan(set->nal.offset, set->nal.size);
  } else if (data.size() > 4 && std::ranges::equal(data.first(4), avs_start_code)) {
    header = data.subspan(4);
  }
  header = header.first(std::min(header.size(), enough));
  return {header.begin(), header.end()};
}

bool is_encrypted(const io::Track& track) {
  return std::ranges::any_of(track.signalling.details, [](const std::string& detail) {
    return detail.starts_with("encrypted");
  });
}

// Gives whether the video's own codec string has been replaced.
bool add_dolby_vision(const io::Track& track, const codecs::TrackContent& content, Video& video) {
  const auto record =
      content.dolby_record(track.signalling.dolby_vision, track.codec, video.width, video.height);
  if (!record) {
    if (video.has_pictures && can_carry(track.codec, metadata::Format::dolby_vision)) {
      video.supplemental.emplace();
    }
    return false;
  }
  video.supplemental.emplace();
  const std::string& entry = track.sample_entry;
  if (!record->needs_own_entry() && !has_dolby_vision({entry})) {
    add_once(*video.supplemental, supplemental_string(*record, entry, video.alternative_transfer));
    return false;
  }
  add_once(video.codecs, dolby_vision_string(*record, entry));
  if (record->needs_own_entry()) video.content.colour.transfer = ColourCodes::pq;
  return true;
}

Video video_in(io::Reader& reader) {
  Video video;
  codecs::TrackContent whole;
  io::PictureFollower follower;
  const auto take_pictures = [&] {
    while (const auto picture = follower.take()) {
      Video one{.alternative_transfer = picture->alternative_transfer &&
                                        picture->unit.colour.transfer != ColourCodes::hlg,
                .width = picture->unit.format.width,
                .height = picture->unit.format.height,
                .frame_rate = picture->unit.format.frame_rate};
      one.content.add(picture->metadata);
      video.add(one);
      whole.add(picture->metadata);
      whole.add_unit(picture->unit, io::frame_rate_of(reader.track(), picture->unit));
      video.has_pictures = true;
    }
  };
  Bytes sequence_header;
  for (io::Sample sample; !is_encrypted(reader.track()) && reader.next(sample); take_pictures()) {
    const auto seen = follower.add(reader.track(), sample);
    if (sequence_header.empty()) sequence_header = sequence_header_in(sample, seen.layout);
  }
  follower.finish();
  take_pictures();

  const io::Track& track = reader.track();
  if (track.video_tracks > 1) {
    static std::once_flag told;  // A live stream would tell it of every segment.
    std::call_once(told, cli::warn,
                   "A segment has several video tracks, and only the first is described");
  }
  if (track.frame_rate) video.frame_rate = track.frame_rate;
  if (!video.has_pictures) {
    video.content = {track.signalling.formats, track.signalling.vivid_versions,
                     track.signalling.colour.value_or(ColourCodes{})};
  }
  video.is_mp4 = track.container == io::Container::mp4;
  video.lacks_cuvv =
      video.is_mp4 && video.content.vivid_versions != 0 && track.signalling.vivid_versions == 0;
  if (!add_dolby_vision(track, whole, video)) {
    add_once(video.codecs, codec_string(track, sequence_header, video.content.colour));
  }
  return video;
}

}  // namespace

void Video::add(const Video& other) {
  for (const std::string& codec : other.codecs) add_once(codecs, codec);
  if (other.supplemental) {
    if (!supplemental) supplemental.emplace();
    for (const std::string& codec : *other.supplemental) add_once(*supplemental, codec);
  }
  content.formats |= other.content.formats;
  content.vivid_versions |= other.content.vivid_versions;
  if (demand_of(other.content.colour) > demand_of(content.colour)) {
    content.colour = other.content.colour;
    alternative_transfer = other.alternative_transfer;
  }
  has_pictures = has_pictures || other.has_pictures;
  is_mp4 = is_mp4 || other.is_mp4;
  lacks_cuvv = lacks_cuvv || other.lacks_cuvv;
  width = std::max(width, other.width);
  height = std::max(height, other.height);
  if (other.frame_rate && (!frame_rate || other.frame_rate->period() < frame_rate->period())) {
    frame_rate = other.frame_rate;
  }
}

const char* Video::range() const {
  return std::array{"SDR", "SDR", "HLG", "PQ"}[demand_of(content.colour)];
}

const Prober::Known& Prober::look_at(const Segment& segment, const fs::path& file) {
  std::error_code gone;
  const std::tuple stamp(fs::file_size(file, gone), fs::last_write_time(file, gone),
                         fs::last_write_time(segment.initialisation, gone));
  const auto [entry, is_new] = known_.try_emplace(segment);
  Known& known = entry->second;
  if (is_new || known.stamp != stamp) {
    if (cli::would_destroy(output_, segment.media) ||
        cli::would_destroy(output_, segment.initialisation)) {
      throw cli::UsageError("The output " + output_ + " is also an input: it is a segment");
    }
    known = {stamp};
    try {
      if (const auto reader = open(segment)) known.video = video_in(*reader);
    } catch (const OtherContent& other) {
      known.why_not = other.what();
    } catch (const cli::InputError& error) {
      const std::string text = error.what();
      const bool is_named = text.find(file.string()) != std::string::npos;
      if (!live_) throw cli::InputError(is_named ? text : file.string() + ": " + text);
    }
  }
  known.used = true;
  return known;
}

Outcome Prober::probe(std::string name, std::span<const Segment> segments) {
  Outcome outcome{std::move(name), std::nullopt, "none of its segments is on this disk"};
  bool has_files = false;
  for (const Segment& segment : segments) {
    progress_(static_cast<double>(&segment - segments.data()) /
              static_cast<double>(segments.size()));
    const fs::path& file = segment.media.empty() ? segment.initialisation : segment.media;
    const auto is_there = [](const fs::path& path) {
      std::error_code unreadable;
      return fs::is_regular_file(path, unreadable);
    };
    if (!is_there(file)) continue;
    if (!segment.initialisation.empty() && !is_there(segment.initialisation)) continue;
    const Known& known = look_at(segment, file);
    const std::optional<Video>& video = known.video;
    if (!std::exchange(has_files, true)) outcome.why_not = known.why_not;
    // A header alone may not know the colour, and must not overrule the packager then.
    if (!video || (segment.media.empty() && demand_of(video->content.colour) == 0)) continue;
    if (!outcome.video) outcome.video.emplace();
    outcome.video->add(*video);
  }
  return outcome;
}

void Prober::forget_unused() {
  std::erase_if(known_, [](const auto& entry) { return !entry.second.used; });
  for (auto& entry : known_) entry.second.used = false;
}

}  // namespace hdrcast::manifest
