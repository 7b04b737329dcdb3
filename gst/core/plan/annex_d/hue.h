// The hue mapping of TS 103 433-1 D.3.3, and its inverse, D.4.5.
#pragma once

#include "core/plan/annex_d/gamut.h"

namespace hdrcast::plan::annex_d {

struct HueMapping {
  enum class Style : std::uint8_t { none, linear, preserving };

  static HueMapping derive(const GamutMappingParams& coded, const Gamut& wide,
                           const Gamut& standard);

  // Both keep the lightness. Not for grey.
  [[nodiscard]] Chroma forward(const Colour& colour) const;
  [[nodiscard]] Chroma inverse(const Colour& colour) const;

  Style style = Style::none;
  Gamut wide;                  // W
  Gamut rotated;               // R
  PerHue<double> preserved{};  // hPR
  // The coded rotation would fold colours over each other, so part of it was given up.
  bool eased = false;
};

}  // namespace hdrcast::plan::annex_d
