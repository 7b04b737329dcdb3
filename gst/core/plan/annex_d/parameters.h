// What steers the gamut mapping, as TS 103 433-1 table A.2 codes it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace hdrcast::plan::annex_d {

// Red, magenta, blue, cyan, green, yellow.
template <class T>
using PerHue = std::array<T, 6>;

struct SaturationRatios {
  int first_segment = 0;
  int second_segment_wcg = 0;
  int second_segment_scg = 0;
};

struct GamutMappingParams {
  int sat_mapping_mode = 0;
  SaturationRatios sat_global;
  PerHue<SaturationRatios> sat{};
  int lightness_mapping_mode = 0;
  PerHue<int> lm_weight_factor{};
  int cropping_mode_scg = 0;
  PerHue<int> cm_weight_factor{};
  bool cm_cropped_lm_enabled_flag = false;
  int hue_adjustment_mode = 0;
  int hue_global_preservation_ratio = 0;
  PerHue<int> hue_preservation_ratio{};
  std::optional<PerHue<int>> hue_alignment_correction;
  std::optional<PerHue<int>> chrom_adjustment_param;
};

}  // namespace hdrcast::plan::annex_d
