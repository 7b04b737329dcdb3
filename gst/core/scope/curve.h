// What a receiver's choice does to grey, read from the very plan that would render the picture.
#pragma once

#include "core/adapt/adapter.h"

namespace hdrcast::scope {

// In cd/m².
struct CurvePoint {
  double in = 0;  // HLG is taken on a display of 1000 cd/m², and SDR on one of 100.
  double out = 0;
};

struct Curve {
  std::vector<CurvePoint> points;    // From signal 0 to 1.
  std::optional<std::string> fault;  // Why the message's own curve could not be used.
};

// As hdr-auto maps the middle of the picture. A display of 100 cd/m² is an SDR display.
Curve trace_curve(const adapt::Choice& choice, const adapt::Settings& display,
                  const colour::Signal& input, adapt::PictureSize size);

// Its source stages give the picture's own light, as CurvePoint::in has it.
plan::Plan plain_light(const colour::Signal& input);
// The same, but an SL-HDR1 picture is rebuilt as it was mastered.
plan::Plan mastered_light(const adapt::Choice& choice, const colour::Signal& input);

}  // namespace hdrcast::scope
