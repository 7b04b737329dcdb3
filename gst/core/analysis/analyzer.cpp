#include "core/analysis/analyzer.h"

#include <utility>

#include "core/formats/hdr10plus/maker.h"
#include "core/formats/vivid/maker.h"

namespace hdrcast::analysis {

using metadata::Format;

metadata::FormatSet makeable(metadata::FormatSet wanted) {
  return wanted & (only(Format::hdr_vivid) | only(Format::st2094_10) | only(Format::hdr10plus));
}

metadata::Messages messages_for(const Portrait& portrait, const Recipe& recipe) {
  const Levels& levels = portrait.levels;
  metadata::Messages messages;
  const auto add = [&](Format format, const auto& fields) {
    messages.add(std::make_shared<const metadata::Message>(
        metadata::Message{{format}, write(fields), fields}));
  };
  if (recipe.formats.test(index_of(Format::hdr_vivid))) {
    add(Format::hdr_vivid, recipe.vivid_mode == VividMode::curve
                               ? vivid::vivid_with_curves(levels, recipe.target_peak)
                               : vivid::vivid_statistics(levels));
  }
  if (recipe.formats.test(index_of(Format::st2094_10))) {
    const auto bars = recipe.active_area ? std::optional(portrait.bars) : std::nullopt;
    add(Format::st2094_10,
        st2094_10::st2094_10_data(levels, recipe.trims, portrait.image_level, bars));
  }
  if (recipe.formats.test(index_of(Format::hdr10plus))) {
    add(Format::hdr10plus, recipe.hdr10plus_profile == Hdr10PlusProfile::b
                               ? hdr10plus::hdr10plus_profile_b(levels, recipe.target_peak)
                               : hdr10plus::hdr10plus_profile_a(levels));
  }
  return messages;
}

Analyzer::Result Analyzer::follow(const Statistics& picture, Seconds frame_duration,
                                  const Recipe& recipe) {
  const bool begins_scene = cuts_.begins_scene(picture);
  if (begins_scene) levels_.forget();
  const Levels levels = levels_.follow(picture, frame_duration, recipe.smoothing);
  const auto image_level = image_level_.follow(picture.max_rgb, begins_scene, frame_duration);
  return {messages_for({levels, image_level, picture.bars}, recipe),
          std::exchange(started_, true) && begins_scene};
}

}  // namespace hdrcast::analysis
