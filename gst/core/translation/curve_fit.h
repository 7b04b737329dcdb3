// Turns a few fields of a message until its curve is as near to another as they allow.
#pragma once

#include "core/translation/scene.h"

namespace hdrcast::translation {

struct Knob {
  int* code;
  int lowest;
  int highest;
  int unit = 1;  // It moves in multiples of this.
};

// What a grey becomes with the knobs as they are, in cd/m². Empty if they make no sound curve.
using Response = std::function<double(double nits)>;

// By damped least squares from where the knobs stand, so a small change of the curve is a small
// change of them. The fit is never worse than the start.
void fit(std::span<const Knob> knobs, const std::function<Response()>& response,
         const Curve& wanted, double sdr_gamma = colour::bt1886_gamma);

}  // namespace hdrcast::translation
