// A viewer's own taste in display adaptation: TS 103 433-1 E.4.
#pragma once

#include "core/adapt/settings.h"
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

using adapt::Tuning;

// Eq. E.21 to E.28
ToneVariables tuned(const ToneVariables& sent, const Tuning& tuning, double hdr_peak,
                    double display_peak);

}  // namespace hdrcast::slhdr
