#include "cli/io/remux/remux.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/remux/audit.h"
#include "cli/io/remux/mux.h"
#include "cli/io/streams/ivf.h"

namespace hdrcast::io::remux {
namespace {

using Progress = std::function<void(double)>;

constexpr double outlined = 0.15;
constexpr double muxed = 0.7;

Progress part_of(const Progress& whole, double from, double to) {
  return [=](double done) { whole(from + (to - from) * done); };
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
  const auto folder = output.is_file() ? std::filesystem::path(output.path()).parent_path()
                                       : std::filesystem::temp_directory_path();
  return folder / ".hdrcast-scratch";
}

// Our own rewriter adds the signalling, and what else the muxer does not know of.
void finish(const Lanes& lanes, const Input& input, const Rewrite& rewrite, Input made,
            files::OutputFile& output) {
  Rewrite last{.content = rewrite.content,
               .progress = part_of(rewrite.progress, muxed, 1),
               .turn = lanes.video().outline().track.turn};
  for (const Lane& lane : lanes.all) {
    if (!lane.frames || !lane.frames->has_additions()) continue;
    if (&lane != lanes.chosen) {
      throw cli::UsageError(
          fmt::format("{} has metadata beside the pictures of {}. Choose that "
                      "with --track, or give --video-only",
                      lanes.name, lane.route.track->name));
    }
    last.start_pass = [&] { return start_adding(input, rewrite); };
  }
  made.track = lanes.chosen->video_track;
  made.kind().rewrite(made, last, output);
  output.flush();
}

// One video is rendered, so the user must have said that the others may go.
void require_choice(const Input& input, const Source& source) {
  if (!input.is_unchosen) return;
  const char* or_else = "or leave out all but the first video with --video-only";
  if (source.has_other_services && input.programmes.empty()) {
    throw cli::UsageError(
        fmt::format("{} has more than one programme, and convert renders one. Choose it with "
                    "--program, {}",
                    input.location, or_else));
  }
  const auto videos = std::ranges::count_if(
      source.tracks, [](const SourceTrack& track) { return track.own.has_value(); });
  if (videos < 2) return;
  throw cli::UsageError(
      fmt::format("{} has {} video tracks, and convert keeps only the one that it renders. Choose "
                  "it with --track, {}",
                  input.location, videos, or_else));
}

}  // namespace

std::vector<std::string> remux(const Input& input, const Rewrite& rewrite, const Target& target,
                               files::OutputFile& output) {
  Rewrite first = rewrite;
  first.progress = part_of(rewrite.progress, 0, outlined);
  Lanes lanes(input, first, target);
  if (!target.muxer) {
    write_elementary(lanes.video(), target, part_of(rewrite.progress, outlined, 1), output);
    return audit(lanes, nullptr);
  }
  (lanes.companion ? lanes.companion->splices : lanes.video().outline().splices).tell(lanes.name);
  files::OutputFile scratch(scratch_path_for(output));
  mux(lanes, part_of(rewrite.progress, outlined, muxed), scratch);
  finish(lanes, input, rewrite, {scratch.working_path()}, output);
  const Input made{(output.is_file() ? output : scratch).working_path()};
  return audit(lanes, &made);
}

void require_room_for_company(const Input& companion, const Target& target) {
  const Source source(companion, false);
  require_choice(companion, source);
  const Target fitted = fitted_to(source, target);
  for (const SourceTrack& track : source.tracks) {
    if (!track.own) route_of(track, fitted, true, companion.location);
  }
}

}  // namespace hdrcast::io::remux
