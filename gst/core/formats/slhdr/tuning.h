// A viewer's own taste in display adaptation: TS 103 433-1 E.4.
#pragma once

#include "core/formats/slhdr/syntax.h"

namespace hdrcast::slhdr {

// The luminance mapping variables of clause 6.3.5.
struct ToneVariables {
  static ToneVariables from(const Parameters& coded);

  double black_level_offset = 0;
  double white_level_offset = 0;
  double shadow_gain = 0;
  double highlight_gain = 0;
  double mid_tone_width = 0;
};

struct Tuning {
  static constexpr double as_sent = -1;

  // Eq. E.21 to E.28
  [[nodiscard]] ToneVariables tuned(const ToneVariables& sent, double hdr_peak,
                                    double display_peak) const;
  [[nodiscard]] bool has_alternatives() const;

  bool operator==(const Tuning&) const = default;

  // The alternative metadata. A negative value leaves the stream's.
  double alt_black_level_offset = as_sent;
  double alt_white_level_offset = as_sent;
  double alt_shadow_gain = as_sent;
  double alt_highlight_gain = as_sent;
  double alt_mid_tone_width = as_sent;
  double untuned_peak = 100;  // L_min
  double tuned_peak = 0;      // L_max. 0: half the mastering peak.
};

}  // namespace hdrcast::slhdr
