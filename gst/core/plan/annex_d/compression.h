// The lightness and chrominance mappings of TS 103 433-1 D.3.4 and D.3.5, and their inverses, D.4.3
// and D.4.4. Neither changes hue.
#pragma once

#include "core/plan/annex_d/gamut.h"

namespace hdrcast::plan::annex_d {

struct Compression {
  // A cusp that moved half of its way to black or white would bend the boundary back on itself.
  static constexpr double largest_shift = 0.45;

  static Compression derive(const GamutMappingParams& coded, const Gamut& rotated,
                            const Gamut& standard);

  // From the rotated gamut to the cropped one, and back. Not for grey.
  [[nodiscard]] Colour forward(const Colour& colour) const;
  // A colour that the forward mapping cannot give loses chroma until it can.
  [[nodiscard]] Colour inverse(const Colour& colour) const;

  Gamut rotated;                       // R
  Gamut cropped;                       // T
  Gamut lightness_target;              // S or T, by eq. D.48. The two have the same hues.
  PerHue<double> lightness_weights{};  // ωG
  bool maps_chroma = false;
  PerHue<double> preserved{};       // ratioPresArea
  PerHue<double> wide_elbow{};      // ratioElWCG
  PerHue<double> standard_elbow{};  // ratioElSCG
};

}  // namespace hdrcast::plan::annex_d
