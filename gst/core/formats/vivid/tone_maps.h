// The ToneMap of a plan, from HDR Vivid metadata or without any.
#pragma once

#include "core/formats/vivid/curve.h"
#include "core/plan/plan.h"

namespace hdrcast::vivid {

// F, limited to the display's peak, and S from the unlimited F. Empty if the curve is not finite,
// which legal codes can cause; with no parameter sets it always is.
std::optional<plan::ToneMap> vivid_tone_map(const Metadata& metadata, const Display& display,
                                            double mastering_peak, double graphics_level = 0);

// HDR Vivid's own conversion to SDR of HLG that has no metadata, decoded for 1000 cd/m².
plan::ToneMap hlg_to_sdr_tone_map();

}  // namespace hdrcast::vivid
