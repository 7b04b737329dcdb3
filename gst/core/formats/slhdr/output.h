// SL-HDR1 for an output of any transfer function.
#pragma once

#include "core/formats/slhdr/receiver.h"

namespace hdrcast::slhdr {

// PQ and linear light show the choice as it is. HLG is for a display of `display_peak`, or of
// 1000 cd/m² if that is 0. SDR is the picture that was sent.
plan::Plan make_output_plan(Choice choice, double display_peak, const colour::Signal& input,
                            const colour::Signal& output);

// E.3: an adapted picture's MaxCLL and MaxFALL are 0. It follows the setting and not the picture,
// so that it stays the same while metadata comes and goes.
std::optional<metadata::ContentLightLevel> output_light_level(double display_peak);

}  // namespace hdrcast::slhdr
