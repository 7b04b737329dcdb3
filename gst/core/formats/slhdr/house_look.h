// Fits SL-HDR1's curves to another conversion from HDR to SDR.
#pragma once

#include "core/formats/slhdr/saturation.h"

namespace hdrcast::slhdr {

struct FittedLook {
  Parameters luminance;
  Saturations saturations{};
  bool follows_greys = true;  // Within 1 %, from 5 to 95 % of SDR.
};

// `look` is the conversion, and `to_gamut` a Sender's plan between the same signals, but for its
// target. Greys can follow any rising curve. Colours have only a gain for each luma.
FittedLook fit_look(const plan::Plan& look, const plan::Plan& to_gamut, double hdr_peak);

}  // namespace hdrcast::slhdr
