// From the 10-bit words of a frame to the samples of plan::Pixel, before any filter.
#pragma once

#include "core/colour/signal.h"
#include "core/pixel/row_steps.h"

namespace hdrcast::pixel {

class Stretch {
 public:
  // Unless it goes `to_full_range`, it only limits the codes, and centres chroma.
  Stretch(const colour::Signal& signal, bool to_full_range)
      : from_(to_full_range ? signal.quantisation_at_10_bits()
                            : colour::Quantisation{0, 1023, 1023}),
        luma_excess_(excess(from_.luma_span, 18, from_.luma_span - 1)),
        chroma_excess_(excess(from_.chroma_span, 17, 0)) {}

  void luma(const RowSteps& steps, std::int16_t* out, const std::int16_t* in, int count) const {
    steps.expand_luma(out, in, from_.black, from_.luma_span, luma_excess_, count);
  }
  void chroma(const RowSteps& steps, std::int16_t* out, const std::int16_t* in, int count) const {
    steps.centre_chroma(out, in, chroma_excess_, count);
  }

 private:
  // By how much full range is wider than `span`, in units of 2^-bits. The row steps match
  // plan::full_range_luma() and _chroma() on every code with just this rounding.
  static int excess(int span, int bits, int rounding) {
    return (((1023 - span) << bits) + rounding) / span;
  }

  colour::Quantisation from_;
  int luma_excess_;
  int chroma_excess_;
};

}  // namespace hdrcast::pixel
