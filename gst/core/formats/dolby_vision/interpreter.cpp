// Dolby Vision to and from the neutral description of a scene.
#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/maker.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/registry.h"
#include "core/translation/blocks.h"

namespace hdrcast::dolby_vision {
namespace {

using translation::Losses;
using translation::Scene;

Scene describe(const metadata::Message& message, Losses& losses) {
  const Rpu& rpu = message.get<Rpu>();
  if (!is_usable(rpu)) throw syntax::Error("this kind of RPU is carried, but not read");
  if (!describes_hdr10(rpu)) {
    throw syntax::Error(
        "its levels describe the reshaped picture, as in profiles 5 and 8.4, and not the coded "
        "one. Make HDR10 with hdrcast convert --to pq, and analyse that");
  }
  for (const auto& list : rpu.display.value().lists) {
    for (const dm::Block& block : list) {
      if (level_of(block) == new_trim_level) losses.insert("the trims of level 8");
      const auto* trim = std::get_if<dm::TrimPass>(&block);
      if (trim && trim->ms_weight != neutral_weight && trim->ms_weight >= 0)
        losses.insert("the trims' ms_weight");
    }
  }
  return translation::scene_of(common_blocks(rpu), losses);
}

metadata::Message express(const Scene& scene, const analysis::Recipe& recipe, Losses& losses) {
  std::vector<dm::Block> blocks = scene.blocks;
  if (blocks.empty()) {
    blocks = blocks_for(scene.portrait, recipe);
    carry_curves(scene, blocks, losses);
  }
  const auto area = std::ranges::find(blocks, 5, dm::level_of);
  if (area != blocks.end() && area + 1 != blocks.end()) {
    losses.insert("all areas but the first");
    blocks.erase(area + 1, blocks.end());
  }
  if (std::cmp_greater(std::ranges::count(blocks, 2, dm::level_of), most_trims))
    losses.insert("the trims after the eighth");
  return message_with(std::move(blocks), recipe.stated);
}

}  // namespace

constexpr translation::Interpreter interpreter{describe, express};

}  // namespace hdrcast::dolby_vision
