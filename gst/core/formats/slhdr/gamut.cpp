#include "core/formats/slhdr/gamut.h"

namespace hdrcast::slhdr {
namespace {

void walk_saturation(syntax::Walker& w, GamutMappingParams& g) {
  w.u("sat_mapping_mode", g.sat_mapping_mode, 2, syntax::legal(0, 2));
  if (g.sat_mapping_mode == 1) {
    w.u("sat_global_1seg_ratio", g.sat_global.first_segment, 3);
    w.u("sat_global_2seg_ratio_wcg", g.sat_global.second_segment_wcg, 3);
    w.u("sat_global_2seg_ratio_scg", g.sat_global.second_segment_scg, 3);
  } else if (g.sat_mapping_mode == 2) {
    w.each(g.sat, [&](SaturationRatios& ratios) {
      w.u("sat_1seg_ratio", ratios.first_segment, 3);
      w.u("sat_2seg_ratio_wcg", ratios.second_segment_wcg, 3);
      w.u("sat_2seg_ratio_scg", ratios.second_segment_scg, 3);
    });
  }
}

void walk_hue(syntax::Walker& w, GamutMappingParams& g) {
  w.u("hue_adjustment_mode", g.hue_adjustment_mode, 2);
  if (g.hue_adjustment_mode == 0) return;
  if (g.hue_adjustment_mode == 2) {
    w.u("hue_global_preservation_ratio", g.hue_global_preservation_ratio, 3);
  }
  if (g.hue_adjustment_mode == 3) w.u_each("hue_preservation_ratio", g.hue_preservation_ratio, 3);
  if (auto* corrections =
          w.presence("hue_adjustment_correction_info_present_flag", g.hue_alignment_correction)) {
    w.u_each("hue_alignment_correction", *corrections, 3);
  }
  if (auto* params = w.presence("chrom_adjustment_info_present_flag", g.chrom_adjustment_param)) {
    w.u_each("chrom_adjustment_param", *params, 2);
  }
}

}  // namespace

void walk(syntax::Walker& w, GamutMappingParams& g) {
  walk_saturation(w, g);
  w.u("lightness_mapping_mode", g.lightness_mapping_mode, 2);
  if (g.lightness_mapping_mode == 3) w.u_each("lm_weight_factor", g.lm_weight_factor, 3);
  w.u("cropping_mode_scg", g.cropping_mode_scg, 2);
  if (g.cropping_mode_scg == 3) w.u_each("cm_weight_factor", g.cm_weight_factor, 3);
  if (g.cropping_mode_scg != 0) w.flag("cm_cropped_lm_enabled_flag", g.cm_cropped_lm_enabled_flag);
  walk_hue(w, g);
}

}  // namespace hdrcast::slhdr
