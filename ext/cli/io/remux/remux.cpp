#include "cli/io/remux/remux.h"

#include <fmt/core.h>

#include <list>

#include "cli/console.h"
#include "cli/io/pipeline.h"
#include "cli/io/remux/muxer.h"
#include "cli/io/remux/stand_in.h"
#include "cli/io/streams/ivf.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;
using Progress = std::function<void(double)>;

constexpr double outlined = 0.15;
constexpr double muxed = 0.7;

Progress part_of(const Progress& whole, double from, double to) {
  return [=](double done) { whole(from + (to - from) * done); };
}

[[noreturn]] void refuse(const Input& input, const std::string& track, const Target& target) {
  throw cli::UsageError(
      fmt::format("{} has {}, which cannot be put into {}. Choose another extension for the "
                  "output, or leave out all but the video with --video-only",
                  input.location, track, target.name));
}

Duration first_time_of(const Input& input) {
  const auto reader = open(input);
  Sample sample;
  while (!sample.pts && reader->next(sample)) {
  }
  return sample.pts.value_or(Duration());
}

Feeds open_other_tracks(const Input& input, const Rewrite& rewrite, const Target& target) {
  const Input& source = rewrite.companion ? rewrite.companion->input : input;
  const Container container = container_of(source);
  if (rewrite.video_only || container == Container::elementary) return {};
  Feeds feeds = container == Container::transport_stream
                    ? open_pes_tracks(source, first_time_of(source))
                    : open_demuxed_tracks(source);
  std::erase_if(feeds, [&](const auto& feed) {
    if (can_mux(target, *feed)) return false;
    if (!rewrite.companion) refuse(source, feed->description.name, target);
    cli::warn(fmt::format("{} has {}, which cannot be put into {}. The output goes without",
                          source.location, feed->description.name, target.name));
    return true;
  });
  return feeds;
}

// Every video track, in the input's order, with the edit on the chosen one.
std::list<Frames> open_videos(const Input& input, const Rewrite& rewrite, const Target& target) {
  const std::int64_t count = rewrite.video_only ? 1 : open(input)->track().video_tracks;
  if (count > 1 && !target.muxer) refuse(input, "more than one video track", target);
  std::list<Frames> videos;
  for (std::int64_t index = 0; index < count; ++index) {
    Input one = input;
    if (count > 1) one.track = index;
    Outline outline = outline_of(one, part_of(rewrite.progress, 0, outlined));
    const Id codec = outline.track.codec;
    require_codec(target, codec);
    if (count > 1 && needs_stand_in(codec)) {
      refuse(input, fmt::format("{} video beside other video", name_of(codec)), target);
    }
    if (target.muxer && needs_stand_in(codec) && codec != Id::h266 &&
        target.container != Container::transport_stream) {
      throw cli::UsageError(
          fmt::format("hdrcast cannot put {} video into {}. Name the output .ts or .{}",
                      name_of(codec), target.name, names_of(codec).key));
    }
    const bool is_edited = one.track == input.track && rewrite.start_pass;
    videos.emplace_back(one, std::move(outline), is_edited ? rewrite.start_pass() : nullptr,
                        target);
  }
  return videos;
}

void write_elementary(Frames& frames, const Target& target, const Progress& progress,
                      files::OutputFile& output) {
  const Outline& outline = frames.outline();
  std::optional<IvfWriter> ivf;
  if (target.is_ivf) ivf.emplace(output, outline.track.codec, outline.format);
  while (const auto frame = frames.next()) {
    if (ivf) {
      ivf->write(frame->data, frame->pts);
    } else {
      output.write(frame->data);
    }
    progress(frames.progress());
  }
  if (ivf) ivf->finish();
}

// A muxer may drop a buffer with no more than a line in its log.
void require_all_frames(const Input& made, std::uint64_t count) {
  const auto reader = open(made);
  std::uint64_t found = 0;
  for (Sample sample; reader->next(sample);) ++found;
  if (found >= count) return;
  throw cli::SetupError(
      fmt::format("GStreamer's muxer has kept only {} of {} pictures", found, count));
}

// No muxer writes Matroska's additions, so they are taken from one more pass over the input.
SampleEdit start_adding(const Input& input, const Rewrite& rewrite) {
  const std::shared_ptr<Reader> reader = open(input);
  const SampleEdit edit = rewrite.start_pass ? rewrite.start_pass() : nullptr;
  return [reader, edit](const Track& /*track*/, Sample& sample) {
    Sample original;
    while (original.data.empty() && reader->next(original)) {
      if (edit) edit(reader->track(), original);
    }
    sample.additions = std::move(original.additions);
  };
}

// Beside the output, since that disk has room for such a file. It never gets this name.
std::string scratch_path_for(const files::OutputFile& output) {
  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(output.working_path(), error);
  const auto folder = is_file && output.path() != "-"
                          ? std::filesystem::path(output.path()).parent_path()
                          : std::filesystem::temp_directory_path();
  return folder / ".hdrcast-scratch";
}

}  // namespace

void remux(const Input& input, const Rewrite& rewrite, const Target& target,
           files::OutputFile& output) {
  if (target.muxer) start_gstreamer();
  Feeds others = open_other_tracks(input, rewrite, target);
  std::list<Frames> videos = open_videos(input, rewrite, target);
  if (!target.muxer) {
    write_elementary(videos.front(), target, part_of(rewrite.progress, outlined, 1), output);
    return;
  }

  Feeds feeds;
  for (Frames& frames : videos) {
    feeds.push_back(make_video_feed(frames, target, part_of(rewrite.progress, outlined, muxed)));
  }
  if (Feed::Description& video = feeds.front()->description; rewrite.companion && !others.empty()) {
    video.delay = rewrite.companion->video_start - video.start.value_or(Duration());
  }
  std::ranges::move(others, std::back_inserter(feeds));
  files::OutputFile scratch(scratch_path_for(output));
  mux(target, feeds, scratch.working_path());
  const Id codec = videos.front().outline().track.codec;
  if (needs_stand_in(codec)) restore_name(target.container, codec, scratch);

  Input made{scratch.working_path()};
  const std::int64_t chosen = videos.size() > 1 ? input.track : 0;
  Rewrite last{.content = rewrite.content, .progress = part_of(rewrite.progress, muxed, 1)};
  for (const Frames& frames : videos) {
    if (frames.first_advance() > Duration()) {
      restore_first_time(made.track, frames.first_advance(), scratch);
    }
    require_all_frames(made, frames.pictures());
    if (frames.has_additions()) {
      if (made.track != chosen) refuse(input, "metadata beside another video track", target);
      last.start_pass = [&] { return start_adding(input, rewrite); };
    }
    ++made.track;
  }
  made.track = chosen;
  made.kind().rewrite(made, last, output);
}

}  // namespace hdrcast::io::remux
