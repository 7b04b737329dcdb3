// The stages that take light between HDR and SDR, as tables.
#pragma once

#include "core/adapt/look.h"
#include "core/plan/plan.h"

namespace hdrcast::adapt {

// From HDR to SDR, in cd/m². Shadows and mid-tones stay as they are, and from a knee on the signal
// follows a logarithm, which passes through two points.
struct Knee {
  double white;          // Reference white, and SDR's signal 1.
  double peak;           // It becomes signal 1, or less if it needs less room.
  double sdr_white = 0;  // The signal that reference white becomes. 0: the usual one.
  double most = 1;       // The highest signal, for light above the peak.
  colour::SdrLaw law = colour::SdrLaw::bt1886;
};
plan::ToneMap knee_curve(const Knee& knee);

// For a look whose method is one of BT.2446's. SDR's white is 100 cd/m².
plan::Bt2446 bt2446_stage(const Look& look, bool up);

}  // namespace hdrcast::adapt
