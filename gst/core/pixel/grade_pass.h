// A plan::AreaLooks, for the fast back ends.
#pragma once

#include "core/pixel/passes.h"

namespace hdrcast::pixel {

// A plan::Look in the units of a strip.
struct FloatLook {
  static constexpr float highest_ratio = 32;  // To its luminance; pure blue has 17.

  explicit FloatLook(const plan::Look& exact);

  // The trimmed curve, from light / 10 000 cd/m² to a share of the peak.
  float c1;
  float c2;
  float c3;
  // The toe is toe_end * (toe_rate * u + 3/4)^4.
  float toe_end;
  float toe_rate;
  float power;
  float saturation;
  float chroma_gain;  // (1 + w)^s
  float peak;
};

// On light. Gives each part of a strip to the pass for its area.
StagePass pass_by_area(const plan::AreaLooks& grade, const Passes& back_end);

LookPass make_orc_look(const FloatLook& look);

}  // namespace hdrcast::pixel
