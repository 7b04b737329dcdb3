// HDR10+ to and from the neutral description of a scene.
#include <cmath>

#include "core/base/polyline.h"
#include "core/formats/hdr10plus/curve.h"
#include "core/formats/hdr10plus/maker.h"
#include "core/formats/registry.h"
#include "core/translation/curve_fit.h"
#include "core/translation/estimate.h"

namespace hdrcast::hdr10plus {
namespace {

using translation::Knob;
using translation::Losses;
using translation::Scene;

double level_of(int tenths) { return colour::pq_from_nits(tenths / 10.0); }

translation::Clues clues_of(const Window& window, int version) {
  translation::Clues clues{.maximum = level_of(std::ranges::max(window.maxscl)),
                           .linear_mean = level_of(window.average_maxrgb)};
  Polyline percentiles;
  for (const auto [percentage, value] : window.distribution_maxrgb) {
    // Version 1 gives other meanings to the entries for 5 and 10 per cent.
    if (version > 0 && (percentage == 5 || percentage == 10)) continue;
    if (percentage >= 99) clues.highlights = level_of(value);
    if (percentiles.points.empty() || percentage > percentiles.points.back().x) {
      percentiles.points.push_back({static_cast<double>(percentage), level_of(value)});
    }
  }
  // Some writers leave maxscl at 0.
  clues.maximum =
      std::max({clues.maximum, clues.highlights.value_or(0), level_of(window.average_maxrgb)});
  if (percentiles.points.size() < 3 || percentiles(90) == 0) return clues;

  clues.minimum = percentiles(0);
  clues.spread = std::max(percentiles(90) - percentiles(10), 0.0);
  double sum = 0;
  for (int percent = 0; percent < 100; ++percent) sum += percentiles(percent + 0.5);
  clues.mean = sum / 100;
  return clues;
}

Scene describe(const metadata::Message& message, Losses& losses) {
  const auto& metadata = message.get<Metadata>();
  const Window& window = metadata.windows.front();
  if (metadata.windows.size() > 1) losses.insert("all windows but the first");
  if (!window.distribution_maxrgb.empty()) losses.insert("the percentiles");
  Scene scene{portrait_from(clues_of(window, metadata.application_version))};
  if (const double target = metadata.targeted_system_display_maximum_luminance;
      window.tone_mapping && target > 0) {
    scene.graded_for = {std::clamp(target, colour::sdr_peak, colour::pq_peak)};
  }
  return scene;
}

void fit_curve(ToneCurve& curve, const translation::Curve& wanted, double scene_peak) {
  const double target = wanted.display.peak;
  const double top = std::max(scene_peak, target);
  std::vector<Knob> knobs{{&curve.knee_point_x, 1, 2048}, {&curve.knee_point_y, 1, 2048}};
  for (int& anchor : curve.bezier_curve_anchors) knobs.push_back({&anchor, 0, 1023});
  // Anchors that rise make a curve that rises.
  const auto rising = [&] {
    ToneCurve sorted = curve;
    std::ranges::sort(sorted.bezier_curve_anchors);
    return sorted;
  };
  const auto response = [&]() -> translation::Response {
    return
        [=, sorted = rising()](double nits) { return target * bezier_curve(sorted, nits / top); };
  };
  fit(knobs, response, wanted);
  curve = rising();
}

metadata::Message express(const Scene& scene, const analysis::Recipe& recipe, Losses& losses) {
  note_what_only_blocks_hold(scene, losses);
  if (scene.graded_for.empty()) return maker.make(scene.portrait, recipe);
  if (scene.graded_for.size() > 1) losses.insert("the curves for all displays but one");

  // A curve for SDR would also darken every HDR display's picture.
  const double target = scene.graded_near(recipe.target_peak).value_or(recipe.target_peak);
  const analysis::Levels& levels = scene.portrait.levels;
  Metadata fields = hdr10plus_profile_b(levels, target);
  fit_curve(fields.windows.front().tone_mapping.value(), scene.curve_for(target),
            colour::nits_from_pq(levels.maximum));
  return {{metadata::Format::hdr10plus}, write(fields), fields};
}

}  // namespace

constexpr translation::Interpreter interpreter{describe, express};

}  // namespace hdrcast::hdr10plus
