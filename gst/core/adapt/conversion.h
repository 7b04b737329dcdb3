// Conversions between the signals of BT.2100 and SDR, led by static metadata alone.
#pragma once

#include "core/metadata/static_metadata.h"
#include "core/plan/plan.h"

namespace hdrcast::adapt::conversion {

// Luminances are in cd/m².
struct Settings {
  double display_peak = 0;  // 0: PQ and linear light are not limited, and HLG is for 1000.
  double display_black = 0;
  double reference_white = colour::reference_white;  // Of SDR, in and out.
  double linear_peak = colour::pq_peak;              // Linear light's signal 1.
  double source_peak = 0;                            // 0: from the static metadata.
  bool compresses_gamut = true;

  bool operator==(const Settings&) const = default;
};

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
