#include "core/formats/vivid/syntax.h"

namespace hdrcast::vivid {
namespace {

using syntax::Walker;

// A flag, and if it is set, one bit that tells a list of one from a list of two.
template <class T>
void walk_short_count(Walker& w, std::string_view flag, std::string_view count,
                      std::vector<T>& list) {
  bool present = !list.empty();
  if (w.flag(flag, present)) {
    w.count(count, list, 1, {}, 1);
  } else {
    list.clear();
  }
}

void walk_base(Walker& w, BaseCurve& base) {
  w.u("base_param_m_p", base.m_p, 14);
  w.u("base_param_m_m", base.m_m, 6);
  w.marker();
  w.u("base_param_m_a", base.m_a, 10);
  w.u("base_param_m_b", base.m_b, 10);
  w.marker();
  w.u("base_param_m_n", base.m_n, 6);
  w.u("base_param_K1", base.k1, 2);
  w.u("base_param_K2", base.k2, 2);
  w.u("base_param_K3", base.k3, 4);
  w.u("base_param_Delta_enable_mode", base.delta_mode, 3);
  w.marker();
  w.u("base_param_enable_Delta", base.delta, 7);
}

void walk_spline(Walker& w, Spline& spline) {
  w.u("3Spline_TH_enable_mode", spline.mode, 2);
  if (spline.mode == 0 || spline.mode == 2) w.u("3Spline_TH_enable_MB", spline.mb, 8);
  w.marker();
  w.u("3Spline_TH_enable", spline.th, 12);
  w.marker();
  w.u("3Spline_TH_enable_Delta1", spline.delta1, 10);
  w.u("3Spline_TH_enable_Delta2", spline.delta2, 10);
  w.marker();
  w.u("3Spline_enable_Strength", spline.strength, 8);
}

void walk_set(Walker& w, ParameterSet& set) {
  w.u("targeted_system_display_maximum_luminance_pq",
      set.targeted_system_display_maximum_luminance_pq, 12);
  auto* base = w.presence("base_enable_flag", set.base);
  w.marker();
  if (base) walk_base(w, *base);
  walk_short_count(w, "3Spline_enable_flag", "3Spline_enable_num", set.splines);
  w.each(set.splines, [&](Spline& spline) { walk_spline(w, spline); });
}

}  // namespace

void walk(Walker& w, Metadata& metadata) {
  w.constant("itu_t_t35_country_code", 0x26, 8);
  w.constant("terminal_provide_code", 0x0004, 16);
  w.constant("terminal_provide_oriented_code", 0x0005, 16);
  // Table 4 shows the fields for code 1. Public implementations read 2 to 7 the same way.
  w.u("system_start_code", metadata.system_start_code, 8, syntax::usable(1, 7));
  w.u("minimum_maxrgb_pq", metadata.minimum_maxrgb_pq, 12);
  w.marker();
  w.u("average_maxrgb_pq", metadata.average_maxrgb_pq, 12);
  w.marker();
  w.u("variance_maxrgb_pq", metadata.variance_maxrgb_pq, 12);
  w.marker();
  w.u("maximum_maxrgb_pq", metadata.maximum_maxrgb_pq, 12);
  w.marker();
  walk_short_count(w, "tone_mapping_enable_mode_flag", "tone_mapping_param_enable_num",
                   metadata.sets);
  w.each(metadata.sets, [&](ParameterSet& set) { walk_set(w, set); });
  if (auto* gains =
          w.presence("color_saturation_mapping_enable_flag", metadata.color_saturation_gain)) {
    w.count("color_saturation_enable_num", *gains, 3);
    w.each(*gains, [&](int& gain) {
      w.u("color_saturation_enable_gain", gain, 8);
      w.marker();
    });
  }
}

Bytes write(Metadata metadata, syntax::Strictness strictness) {
  syntax::Writer writer(strictness);
  walk(writer, metadata);
  writer.bits().write(1, 1);  // stuffing_bit, table 2
  return writer.bits().bytes();
}

}  // namespace hdrcast::vivid
