// Random inputs for SL-HDR1's gamut mapping.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/formats/slhdr/syntax.h"
#include "core/plan/gamut_mapping.h"
#include "support/messages.h"

namespace hdrcast::test {

inline constexpr colour::Primaries p3_display{
    {0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.3127, 0.3290}};

struct GamutCase {
  slhdr::GamutMappingParams params;
  slhdr::ColourSpace display;

  [[nodiscard]] plan::GamutMapping forward(double peak = 1) const {
    return {params, primaries(), peak, plan::GamutMapping::Direction::forward};
  }
  [[nodiscard]] plan::GamutMapping inverse(double peak = 1) const {
    return {params, primaries(), peak, plan::GamutMapping::Direction::inverse};
  }
  [[nodiscard]] colour::Primaries primaries() const {
    return display == slhdr::ColourSpace::p3 ? p3_display : colour::bt2020;
  }
};

inline constexpr GamutCase p3_preset{slhdr::preset_1, slhdr::ColourSpace::p3};
inline constexpr GamutCase bt2020_preset{slhdr::preset_2, slhdr::ColourSpace::bt2020};

// Any legal explicit parameters.
inline GamutCase random_gamut_case(Random& random) {
  const auto per_hue = [&](int max) {
    slhdr::PerHue<int> codes{};
    for (int& code : codes) code = pick(random, 0, max);
    return codes;
  };
  const auto ratios = [&] {
    return slhdr::SaturationRatios{pick(random, 0, 7), pick(random, 0, 7), pick(random, 0, 7)};
  };
  slhdr::GamutMappingParams params{
      .sat_mapping_mode = pick(random, 0, 2),
      .sat_global = ratios(),
      .sat = {ratios(), ratios(), ratios(), ratios(), ratios(), ratios()},
      .lightness_mapping_mode = pick(random, 0, 3),
      .lm_weight_factor = per_hue(7),
      .cropping_mode_scg = pick(random, 0, 3),
      .cm_weight_factor = per_hue(7),
      .cm_cropped_lm_enabled_flag = pick(random, 0, 1) == 1,
      .hue_adjustment_mode = pick(random, 0, 3),
      .hue_global_preservation_ratio = pick(random, 0, 7),
      .hue_preservation_ratio = per_hue(7)};
  if (pick(random, 0, 3)) params.hue_alignment_correction = per_hue(7);
  if (pick(random, 0, 1)) params.chrom_adjustment_param = per_hue(3);
  return {params, pick(random, 0, 1) ? p3_preset.display : bt2020_preset.display};
}

// From 0 to 1: bright or dark, and often on a face, an edge or a corner of the cube.
inline colour::Vector random_rgb(Random& random) {
  std::uniform_real_distribution<double> unit;
  colour::Vector rgb{};
  for (double& c : rgb) c = std::clamp(1.4 * unit(random) - 0.2, 0.0, 1.0);
  return colour::scaled(rgb, pick(random, 0, 2) ? 1 : std::pow(1e-6, unit(random)));
}

}  // namespace hdrcast::test
