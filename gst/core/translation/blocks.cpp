#include "core/translation/blocks.h"

#include <cmath>

#include "core/dm/looks.h"
#include "core/translation/curve_fit.h"
#include "core/translation/estimate.h"

namespace hdrcast::translation {
namespace {

using analysis::Histogram;

constexpr std::array usual_displays{colour::sdr_peak, 400.0, 600.0, 1000.0};
constexpr int top_code = Histogram::top_code;

void fit_trim(const Scene& scene, std::span<const dm::Block> others, dm::TrimPass& trim,
              double peak) {
  const Curve wanted = scene.curve_for(peak);
  std::vector<dm::Block> blocks(others.begin(), others.end());
  blocks.emplace_back(trim);
  const auto response = [&]() -> Response {
    blocks.back() = trim;
    return [look = make_grade(blocks, wanted.display, scene.mastering_peak, {}).grade.elsewhere](
               double nits) { return plan::apply(look, {nits, nits, nits})[1]; };
  };
  // An offset would lift or cut off black.
  fit(std::array{Knob{&trim.trim_slope, 0, top_code}, Knob{&trim.trim_power, 0, top_code}},
      response, wanted);
}

}  // namespace

Scene scene_of(std::vector<dm::Block> blocks, Losses& losses) {
  if (std::erase_if(blocks, [](const dm::Block& block) {
        return std::holds_alternative<dm::UnknownBlock>(block);
      }) > 0) {
    losses.insert("the blocks above level 5");
  }
  const auto* range = dm::find<dm::ContentRange>(blocks);
  if (!range) throw syntax::Error("it has no block of level 1");
  Clues clues{Histogram::level_of(range->min_pq), Histogram::level_of(range->max_pq),
              Histogram::level_of(range->avg_pq)};
  // Many writers leave level 4 at zero.
  if (const auto* level = dm::find<dm::FilteredLevel>(blocks); level && level->tf_pq_stdev > 0) {
    clues.deviation = Histogram::level_of(level->tf_pq_stdev);
  }
  Scene scene{portrait_from(clues)};
  if (const auto* area = dm::find<dm::ActiveArea>(blocks)) {
    scene.portrait.bars = {area->left_offset, area->right_offset, area->top_offset,
                           area->bottom_offset};
  }
  for (const dm::Block& block : blocks) {
    if (const auto* trim = std::get_if<dm::TrimPass>(&block)) {
      const double peak = colour::nits_from_pq(Histogram::level_of(trim->target_max_pq));
      scene.graded_for.push_back(std::max(std::round(peak), colour::sdr_peak));
    }
  }
  scene.blocks = std::move(blocks);
  return scene;
}

void carry_curves(const Scene& scene, std::vector<dm::Block>& blocks, Losses& losses) {
  if (scene.graded_for.empty()) return;
  losses.insert("the exact shape of the curves");
  std::vector<dm::Block> anchors;
  std::ranges::copy_if(blocks, std::back_inserter(anchors), [](const dm::Block& block) {
    return level_of(block) == 1 || level_of(block) == 3;
  });
  for (const double peak : usual_displays) {
    const int target = analysis::code_of(colour::pq_from_nits(peak));
    auto place = std::ranges::find_if(blocks, [&](const dm::Block& block) {
      const auto* trim = std::get_if<dm::TrimPass>(&block);
      return trim ? trim->target_max_pq == target : level_of(block) > 2;
    });
    if (place == blocks.end() || level_of(*place) != 2)
      place = blocks.insert(place, dm::TrimPass{target});
    fit_trim(scene, anchors, std::get<dm::TrimPass>(*place), peak);
  }
}

}  // namespace hdrcast::translation
