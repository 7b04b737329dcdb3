// HDR Vivid's tone curve F and saturation gain S. The text of T/UWA 005.1 was not available: this
// matches public implementations. Every coordinate is a PQ signal.
#pragma once

#include "core/adapt/settings.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::vivid {

using adapt::Display;

// H(x) = a * (p * x^n / ((k1 * p - k2) * x^n + k3))^m + b
struct BaseFunction {
  double p = 0;
  double m = 2.4;
  double n = 1;
  double k1 = 1;
  double k2 = 1;
  double k3 = 1;
  double a = 1;
  double b = 0;

  [[nodiscard]] double shape(double x) const;  // Without a and b.
  [[nodiscard]] double operator()(double x) const { return a * shape(x) + b; }
  [[nodiscard]] double slope(double x) const;
};

// Two cubics through three knots, with a continuous second derivative at the middle one.
struct CubicPair {
  std::array<double, 3> x{};
  std::array<double, 3> y{};
  double first_slope = 0;
  double last_slope = 0;

  [[nodiscard]] double operator()(double at) const;
  // Whether the slope is nowhere negative. T/UWA 005.2-1 11.3.6
  [[nodiscard]] bool rises() const;
};

// From dark to bright: a line, a pair of cubics, the base curve, and perhaps a second pair.
struct ToneCurve {
  double content_peak = 0;  // L
  double slope = 1;         // Of the line, which ends where the dark pair starts.
  double offset = 0;
  CubicPair dark;
  BaseFunction base;
  std::optional<CubicPair> bright;
  bool straight_above_bright = false;  // Otherwise the base curve resumes.

  // Not limited. Legal but degenerate metadata can make it infinite or NaN.
  [[nodiscard]] double operator()(double x) const;
};

// SDR takes the SDR set, and HDR the nearest of the others. Null if there is none.
const ParameterSet* set_for(const Metadata& metadata, const Display& display);

ToneCurve make_tone_curve(const Metadata& metadata, const Display& display, double mastering_peak);

class SaturationGain {
 public:
  SaturationGain(const Metadata& metadata, const ToneCurve& curve, const Display& display,
                 double mastering_peak);

  // `f` is the unlimited F(x).
  [[nodiscard]] double operator()(double x, double f) const;

 private:
  [[nodiscard]] double from_compression(double x, double f) const;

  double c0_ = 0;
  double c1_ = 0;
  double exponent_ = 1;
  double display_peak_;
  double mastering_peak_;
  double at_display_peak_ = 1;
};

}  // namespace hdrcast::vivid
