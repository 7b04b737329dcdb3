#include <fmt/format.h>

#include "cli/console.h"
#include "cli/io/pictures.h"
#include "cli/io/remux/remux.h"
#include "cli/io/streams/live.h"
#include "cli/io/tracks.h"

namespace hdrcast::io {
namespace {

// In AV1 and AVS, damage hides what follows it in the unit, so an edit might miss a message.
SampleEdit refusing_damage(const Input& input, SampleEdit edit) {
  return [name = input.location, edit = std::move(edit), codec = std::make_shared<TrackCodec>()](
             const Track& track, Sample& sample) {
    if (!codecs::has_nal_units(track.codec) && track.codec != codecs::Id::vp9) {
      const codecs::AccessUnit unit = codec->of(track).read_head(sample.data);
      if (unit.damaged) {
        throw cli::InputError(fmt::format(
            "Cannot rewrite {}: the {} unit at offset {} is damaged{}", name, name_of(track.codec),
            sample.offset, unit.faults.empty() ? "" : ". " + unit.faults.front()));
      }
    }
    edit(track, sample);
  };
}

// Our own rewriters copy what they do not change, so the output is only read for its structure.
void require_same_parts(const Input& input, files::OutputFile& file) {
  const auto census = input.kind().census;
  if (!census || !file.is_file()) return;
  file.flush();
  if (census(with_track({file.working_path()}, input.track)) == census(input)) return;
  throw cli::OutputError(
      fmt::format("The copy of {} does not have the same tracks and parts, so {} is not written",
                  input.location, file.path()));
}

bool replaces(const files::OutputFile& file, const Input& input) {
  return file.is_file() && files::is_same_file(file.path(), input.location);
}

void write_to(files::OutputFile& file, const Input& input, const Rewrite& rewrite) {
  const remux::Target& own = remux::target_like(input);
  const bool in_place = replaces(file, input);
  const remux::Target* named = in_place ? nullptr : remux::target_named_by(file.path());
  // QuickTime's sound may stay in a file of its own kind, whatever the name.
  const bool stays_mp4 =
      named && named->container == Container::mp4 && fits(own, *named) && !rewrite.companion;
  const remux::Target& target = named && !stays_mp4 ? *named : own;
  if (named) remux::require_codec(target, open(input)->track().codec);
  // Our own rewriters copy every track, and need whole boxes and elements.
  const bool needs_muxer =
      own.container != Container::elementary && (rewrite.video_only || !input.early_end().empty());

  Rewrite guarded = rewrite;
  if (rewrite.start_pass) {
    guarded.start_pass = [&] { return refusing_damage(input, rewrite.start_pass()); };
  }
  if (remux::fits(own, target) && !needs_muxer && !rewrite.companion) {
    input.kind().rewrite(input, guarded, file);
    require_same_parts(input, file);
    return;
  }

  const std::vector<std::string> lost = remux::remux(input, guarded, target, file);
  if (lost.empty()) return;
  const std::string text =
      fmt::format("These parts of {} cannot be put into {}: {}",
                  (rewrite.companion ? rewrite.companion->input : input).location, target.name,
                  fmt::join(lost, "; "));
  if (in_place) throw cli::UsageError(text + ". To go without them, write another file with -o");
  cli::warn(text);
}

// What a recorder has added meanwhile, or adds later, would be lost.
void commit(files::OutputFile& file, const Input& input) {
  file.commit([&] {
    if (!replaces(file, input)) return;
    input.file().require_unchanged();
    input.file().require_no_writer();
  });
}

// The same track in a file that has been made of its input. Messages still name that.
Input moved_to(const files::OutputFile& made, Input track) {
  track.opened = std::make_shared<Input::Opened>();
  track.opened->file.emplace(made.working_path());
  if (container_of(track) != Container::transport_stream) track.programmes.clear();
  return track;
}

}  // namespace

void rewrite(const Input& input, const Rewrite& rewrite, const std::string& output) {
  require_file(input);
  files::OutputFile file(output);
  write_to(file, input, rewrite);
  commit(file, input);
}

void rewrite_each(std::span<const Input> tracks, const TrackJob& job, const std::string& output) {
  namespace fs = std::filesystem;
  if (tracks.size() == 1) {
    job(tracks.front(), [&](const Rewrite& one) { rewrite(tracks.front(), one, output); });
    return;
  }
  // A step has no name until it is committed. It needs a disk, and a pipe has none.
  std::error_code absent;
  const bool is_pipe = output == "-" || fs::is_other(output, absent);
  const fs::path step_path =
      is_pipe ? fs::temp_directory_path() / ("hdrcast" + fs::path(output).extension().string())
              : fs::path(output);
  std::unique_ptr<files::OutputFile> made;
  for (const Input& original : tracks) {
    const Input track = made ? moved_to(*made, original) : original;
    job(track, [&](Rewrite one) {
      one.others_follow = !made;
      auto step = std::make_unique<files::OutputFile>(step_path);
      write_to(*step, track, one);
      step->flush();
      made = std::move(step);
    });
  }
  if (!made) throw cli::InputError(tracks.front().location + " has no picture that can be read");
  if (is_pipe) {
    files::Chunks chunks{files::InputFile(made->working_path())};
    made = std::make_unique<files::OutputFile>(output);
    for (ByteView chunk = chunks.next(); !chunk.empty(); chunk = chunks.next()) made->write(chunk);
  }
  commit(*made, tracks.front());
}

}  // namespace hdrcast::io
