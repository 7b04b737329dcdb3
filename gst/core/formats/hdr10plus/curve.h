// From HDR10+ metadata and a display to the ToneMap of a plan.
#pragma once

#include "core/adapt/settings.h"
#include "core/formats/hdr10plus/syntax.h"
#include "core/plan/plan.h"

namespace hdrcast::hdr10plus {

// The curve of profile B, from a share of the scene's peak to a share of the target's.
double bezier_curve(const ToneCurve& curve, double x);

// Only the first window counts. A curve with no target is ignored.
plan::ToneMap hdr10plus_tone_map(const Metadata& metadata, const adapt::Display& display,
                                 double mastering_peak);

}  // namespace hdrcast::hdr10plus
