// HDR10+ metadata from a picture's levels, as public implementations lay it out.
#pragma once

#include "core/analysis/levels.h"
#include "core/formats/hdr10plus/syntax.h"

namespace hdrcast::hdr10plus {

Metadata hdr10plus_profile_a(const analysis::Levels& levels);

// Adds a curve of our own for a display of `target_peak` cd/m².
Metadata hdr10plus_profile_b(const analysis::Levels& levels, double target_peak);

}  // namespace hdrcast::hdr10plus
