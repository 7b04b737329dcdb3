// Conversions between the signals of BT.2100 and SDR that need no dynamic metadata.
#pragma once

#include "core/adapt/settings.h"
#include "core/metadata/static_metadata.h"
#include "core/plan/plan.h"

namespace hdrcast::adapt::conversion {

using adapt::Settings;

// The EETF of BT.2408, from the mastering display's range, in cd/m², to the display's.
plan::ToneMap static_tone_map(double mastering_black, double mastering_peak,
                              const Display& display);

// By the settings' look. Throws std::invalid_argument for a table with ICtCp output.
plan::Plan make_plan(const colour::Signal& input, const metadata::StaticMetadata& stated,
                     const colour::Signal& output, const Settings& settings);

// What holds for the output of that plan, if it is PQ.
metadata::StaticMetadata describe_output(const colour::Signal& input,
                                         const metadata::StaticMetadata& stated,
                                         const Settings& settings);

// Fits a plan to its output, whatever the transfer and primaries. The plan's stages so far give
// light up to `peak`. If that is more than the output shows, they must not include a tone map.
void finish(plan::Plan& plan, double peak, const Settings& settings);

}  // namespace hdrcast::adapt::conversion
