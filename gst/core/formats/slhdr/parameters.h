// SL-HDR1's tone mapping parameters from a picture: TS 103 433-1 C.3.2, in the form of C.68 to C.78
// that lets a temporal filter come between measuring and coding.
#pragma once

#include "core/analysis/statistics.h"
#include "core/formats/slhdr/syntax.h"

namespace hdrcast::slhdr {

// What the temporal filter works on. Black and white are on the mastering peak's perceptual scale.
struct Levels {
  double black = 0;  // bl
  double white = 1;  // wh
  double gain = 1;   // bgUfCl
};

// An operator's values, in the units of clause 6.3.5. A negative one comes from the picture.
struct Overrides {
  static constexpr double automatic = -1;

  double black_level_offset = automatic;
  double white_level_offset = automatic;
  double shadow_gain = automatic;
  double highlight_gain = automatic;
  double mid_tone_width = automatic;
};

// From a PQ signal to the perceptual scale of eq. C.44, limited to the peak.
double perceptual_level(double pq, double hdr_peak);

// `white_stretch` is the share of the room above the brightest pixel that is given up: 0.8 in
// eq. C.51.
Levels levels_of(const analysis::Statistics& picture, double hdr_peak, double white_stretch);

// The luminance mapping alone. Automatic values are fitted around the overridden ones.
Parameters parameters_for(const Levels& levels, double hdr_peak, const Overrides& overrides = {});

}  // namespace hdrcast::slhdr
