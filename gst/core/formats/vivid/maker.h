// HDR Vivid metadata from a picture's levels, in the two modes of T/UWA 005.2-1 clause 6.3.
#pragma once

#include "core/analysis/levels.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::vivid {

// The statistics match public implementations.
Metadata vivid_statistics(const analysis::Levels& levels);

// Adds a set for an HDR display of `target_peak` cd/m², and one for SDR. The curves are our own.
Metadata vivid_with_curves(const analysis::Levels& levels, double target_peak, double ceiling = 1);

}  // namespace hdrcast::vivid
