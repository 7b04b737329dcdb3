#include <fmt/core.h>

#include "cli/io/pictures.h"
#include "cli/io/remux/remux.h"
#include "cli/io/streams/live.h"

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

}  // namespace

void rewrite(const Input& input, const Rewrite& rewrite, const std::string& output) {
  require_file(input);
  const remux::Target& own = remux::target_like(input);
  const remux::Target* named = remux::target_named_by(output);
  const remux::Target& target = named ? *named : own;
  if (named) remux::require_codec(target, open(input)->track().codec);
  const bool loses_tracks = rewrite.video_only && own.container != Container::elementary;

  Rewrite guarded = rewrite;
  if (rewrite.start_pass) {
    guarded.start_pass = [&] { return refusing_damage(input, rewrite.start_pass()); };
  }

  files::OutputFile file(output);
  if (remux::fits(own, target) && !loses_tracks && !rewrite.companion) {
    input.kind().rewrite(input, guarded, file);
  } else {
    remux::remux(input, guarded, target, file);
  }
  file.commit();
}

}  // namespace hdrcast::io
