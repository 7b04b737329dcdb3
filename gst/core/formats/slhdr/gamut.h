// gamut_mapping_params() of ETSI TS 103 433-1 table A.2.
#pragma once

#include "core/base/walker.h"
#include "core/plan/annex_d/parameters.h"

namespace hdrcast::slhdr {

using plan::annex_d::GamutMappingParams;
using plan::annex_d::PerHue;
using plan::annex_d::SaturationRatios;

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
