// gamut_mapping_params() of ETSI TS 103 433-1 table A.2.
#pragma once

#include <array>
#include <optional>

#include "core/base/walker.h"

namespace hdrcast::slhdr {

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

// Table 12, for P3. Four of its rows print a seventh value, and in those of sat1SegRatio and
// sat2SegRatioSCG it is a guess which one is too many.
inline constexpr GamutMappingParams preset_1{
    .sat_mapping_mode = 2,
    .sat = {{{7, 4, 4}, {6, 4, 6}, {7, 4, 4}, {7, 4, 4}, {6, 4, 4}, {7, 4, 4}}},
    .lightness_mapping_mode = 2,
    .hue_adjustment_mode = 3,
    .hue_preservation_ratio = {7, 7, 7, 7, 7, 7},
    .hue_alignment_correction = PerHue<int>{4, 1, 2, 4, 5, 1}};

// Table 13, for BT.2020.
inline constexpr GamutMappingParams preset_2{
    .sat_mapping_mode = 2,
    .sat = {{{6, 4, 6}, {6, 4, 6}, {7, 4, 4}, {6, 4, 6}, {6, 4, 6}, {7, 4, 4}}},
    .lightness_mapping_mode = 2,
    .hue_adjustment_mode = 3,
    .hue_preservation_ratio = {6, 7, 7, 6, 6, 7},
    .hue_alignment_correction = PerHue<int>{4, 1, 2, 4, 5, 1}};

void walk(syntax::Walker& w, GamutMappingParams& g);

}  // namespace hdrcast::slhdr
