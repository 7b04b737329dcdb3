// The saturation gain of TS 103 433-1 6.3.6, which keeps the SDR picture within R'G'B'.
#pragma once

#include "core/analysis/scene_cuts.h"
#include "core/formats/slhdr/swatches.h"
#include "core/formats/slhdr/syntax.h"

namespace hdrcast::slhdr {

// The SDR picture's saturation against the HDR picture's, at these SDR lumas out of 255.
inline constexpr std::array saturation_lumas{0, 90, 140, 185, 220, 255};
using Saturations = std::array<double, saturation_lumas.size()>;
inline constexpr Saturations unchanged_saturation{1, 1, 1, 1, 1, 1};

// From a swatch's Y' to its luma in the SDR picture, before the injection.
class SdrLumas {
 public:
  SdrLumas(const Parameters& parameters, double hdr_peak);

  [[nodiscard]] double at(double y) const;

 private:
  static constexpr int steps = 128;

  std::array<double, steps + 1> lumas_{};  // Over the square root of Y'.
};

// Between which two pivots an SDR luma from 0 to 1 lies.
struct AmongPivots {
  explicit AmongPivots(double luma);

  [[nodiscard]] double of(const Saturations& saturations) const;

  std::size_t below = 0;
  double fraction;
};

// The curve maps luma, so a bright colour's largest component can pass white. A display clips it,
// which turns a blue sky cyan. This takes just enough saturation from the lumas where that
// happens, and a receiver puts it back.
class SaturationLimiter {
 public:
  // `info` has the picture's luminance mapping, matrix and injection.
  std::vector<Pivot> follow(std::span<const Swatch> swatches, const Info& info,
                            const Saturations& wanted, const analysis::Change& change,
                            analysis::Seconds elapsed);

 private:
  Saturations wanted_{};
  Saturations gains_{};
  std::array<analysis::Seconds, saturation_lumas.size()> too_low_for_{};
};

}  // namespace hdrcast::slhdr
