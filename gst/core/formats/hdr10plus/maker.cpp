#include "core/formats/hdr10plus/maker.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/base/polyline.h"
#include "core/colour/transfer.h"
#include "core/formats/registry.h"

namespace hdrcast::hdr10plus {
namespace {

constexpr int bezier_order = 10;
// Any steeper at the knee, and the curve would have nothing left for the highlights.
constexpr double steepest_start = 7;

int tenths_of_nits(double level) {
  return analysis::code_of(colour::nits_from_pq(level) / colour::pq_peak, 100000);
}

// Version 1 gives other meanings to the entries for 5, 10 and 99 per cent.
std::vector<Percentile> distribution_of(const analysis::Levels& levels) {
  std::vector<Percentile> list{{5, tenths_of_nits(levels.luminance_highlights)},
                               {10, analysis::code_of(levels.share_within_sdr, 100)},
                               {99, tenths_of_nits(levels.highlights)}};
  for (std::size_t i = 0; i < analysis::Levels::percentages.size(); ++i) {
    list.push_back({analysis::Levels::percentages[i], tenths_of_nits(levels.percentiles[i])});
  }
  std::ranges::sort(list, {}, &Percentile::percentage);
  return list;
}

// Light stays as it is up to the knee. `ratio` is the scene's peak over the display's, at least 1.
ToneCurve curve_for(double ratio, double mean) {
  // The brighter the picture, the more of the display's range goes to its highlights.
  const double knee = Polyline{{{0.3, 0.3}, {0.6, 0.15}}}(mean);
  ToneCurve curve{analysis::code_of(knee / ratio), analysis::code_of(knee)};
  // The anchors lie on a hyperbola, with the first one where it continues the line's slope.
  const double slope = std::min((ratio - knee) / (1 - knee), steepest_start);
  const double bend = slope * (bezier_order - 1) / (bezier_order - slope);
  for (int i = 1; i < bezier_order; ++i) {
    curve.bezier_curve_anchors.push_back(
        analysis::code_of(bend * i / (bezier_order + (bend - 1) * i), 1023));
  }
  return curve;
}

}  // namespace

Metadata hdr10plus_profile_a(const analysis::Levels& levels) {
  Window window{.average_maxrgb = tenths_of_nits(levels.linear_mean),
                .distribution_maxrgb = distribution_of(levels)};
  std::ranges::transform(levels.component_peaks, window.maxscl.begin(), tenths_of_nits);
  return {.windows = {window}};
}

Metadata hdr10plus_profile_b(const analysis::Levels& levels, double target_peak) {
  Metadata metadata = hdr10plus_profile_a(levels);
  metadata.targeted_system_display_maximum_luminance = static_cast<int>(std::lround(target_peak));
  const double scene_peak = colour::nits_from_pq(std::ranges::max(levels.component_peaks));
  metadata.windows[0].tone_mapping =
      curve_for(std::max(scene_peak / target_peak, 1.0), levels.mean);
  return metadata;
}

constexpr analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  constexpr auto format = metadata::Format::hdr10plus;
  const Metadata fields = recipe.curves.test(index_of(format))
                              ? hdr10plus_profile_b(portrait.levels, recipe.target_peak)
                              : hdr10plus_profile_a(portrait.levels);
  return metadata::Message{{format}, write(fields), fields};
}};

}  // namespace hdrcast::hdr10plus
