// Takes a sparse sample of a picture's colours, as they are just before the decomposition.
#pragma once

#include "core/analysis/rows.h"

namespace hdrcast::slhdr {

// Y', U and V of eq. C.8: light over the peak, to the power 1 / 2.4, in the SDR picture's gamut.
using Swatch = std::array<float, 3>;

// A Sender's plan, with a target that gives those as its Y', Cb and Cr.
plan::Plan plan_for_swatches(plan::Plan to_gamut, double hdr_peak);

class SwatchPicker {
 public:
  SwatchPicker(const plan::Plan& to_gamut, double hdr_peak);

  // About 96 by 54 of them. They do not depend on the back end that renders the picture.
  [[nodiscard]] std::vector<Swatch> pick(const pixel::SourceFrame& frame) const;

 private:
  colour::Signal input_;
  pixel::Kernel kernel_;
};

}  // namespace hdrcast::slhdr
