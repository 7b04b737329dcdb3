// SL-HDR1 on a display. Its fallback is the recovery of Annex F, and a plain picture stays SDR.
#pragma once

#include "core/adapt/reception.h"

namespace hdrcast::slhdr {

struct Peaks {
  double hdr = 0;     // L_HDR
  double output = 0;  // For plain SDR, its white.
};

// A display peak of 0 stands for the mastering display's.
Peaks peaks_of(const adapt::Choice& choice, double display_peak);

// The input, with the primaries that an SL-HDR1 message gives it.
colour::Signal sdr_signal_of(const adapt::Choice& choice, colour::Signal input);

// The picture as it is rebuilt for the display, not yet fitted to the output's transfer function.
plan::Plan rebuilding_plan(const adapt::Choice& choice, const adapt::Target& target);

}  // namespace hdrcast::slhdr
