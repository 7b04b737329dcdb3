// A gauge turns a strip of Y'CbCr or ICtCp pixels into the light that is measured. Each back end
// has one.
#pragma once

#include "core/analysis/histogram.h"
#include "core/pixel/passes.h"

namespace hdrcast::analysis {

// The light that a picture's codes stand for.
struct SourceLight {
  colour::Signal signal;                         // PQ or HLG.
  double hlg_peak = colour::hlg_reference_peak;  // Of the display that HLG is measured on.

  bool operator==(const SourceLight&) const = default;
};

// The largest red, green and blue so far at each place in a strip, as the roots of pixel/passes.h.
using Peaks = std::array<pixel::StripBuffer<float>, 3>;

// Raises the peaks, and leaves histogram codes in the strip: of maxRGB in `y`, and of luminance in
// `cb`. Any number of threads may call it at once.
using Gauge = std::function<void(const pixel::Strip&, Peaks&)>;

Gauge make_reference_gauge(const SourceLight& source);
// The passes must outlive the gauge.
Gauge make_fast_gauge(const SourceLight& source, const pixel::Passes& passes);

}  // namespace hdrcast::analysis
