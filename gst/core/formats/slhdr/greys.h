// SL-HDR1's luminance mapping for a look that is the same in every scene.
#pragma once

#include <functional>

#include "core/formats/slhdr/syntax.h"

namespace hdrcast::slhdr {

// From a grey's cd/m² to its SDR signal.
using GreyScale = std::function<double(double)>;

// BT.2408's direct mapping in the shadows, which bends to show reference white at `sdr_white`, and
// then rises to SDR's white at the peak.
GreyScale anchored_greys(double sdr_white, double hdr_peak);

// The tone curve and fine tuning that come nearest. A receiver can only rebuild greys that differ
// in SDR, which has no super-whites here. So where the scale is flat or too high, they keep rising.
Parameters parameters_for(const GreyScale& greys, double hdr_peak);

}  // namespace hdrcast::slhdr
