// HDR Vivid version 1: T/UWA 005.2-1 tables 1, 2 and 4. read() and write() are for the SEI form,
// which has no marker bits.
#pragma once

#include "core/base/coders.h"

namespace hdrcast::vivid {

// The target that marks a set as meant for SDR output only.
inline constexpr int sdr_target = 2080;

// The fields base_param_*.
struct BaseCurve {
  int m_p = 0;
  int m_m = 0;
  int m_a = 0;
  int m_b = 0;
  int m_n = 0;
  int k1 = 0;
  int k2 = 0;
  int k3 = 0;
  int delta_mode = 0;
  int delta = 0;
};

// The fields 3Spline_*. Mode 0 shapes the shadows, modes 1 to 3 the highlights.
struct Spline {
  int mode = 0;
  int mb = 0;  // Sent in modes 0 and 2.
  int th = 0;
  int delta1 = 0;
  int delta2 = 0;
  int strength = 0;
};

struct ParameterSet {
  int targeted_system_display_maximum_luminance_pq = 0;
  std::optional<BaseCurve> base;
  std::vector<Spline> splines;  // Up to two.
};

struct Metadata {
  int system_start_code = 1;
  int minimum_maxrgb_pq = 0;
  int average_maxrgb_pq = 0;
  int variance_maxrgb_pq = 0;
  int maximum_maxrgb_pq = 0;
  std::vector<ParameterSet> sets;  // Up to two. None is the statistics mode of clause 6.3.
  std::optional<std::vector<int>> color_saturation_gain;
};

void walk(syntax::Walker& w, Metadata& metadata);

inline Metadata read(ByteView payload) { return syntax::read_fields<Metadata>(payload); }
Bytes write(Metadata metadata, syntax::Strictness strictness = syntax::Strictness::strict);

}  // namespace hdrcast::vivid
