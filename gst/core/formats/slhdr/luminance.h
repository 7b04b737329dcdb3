// SL-HDR1's luminance mapping in parameter mode, both ways: TS 103 433-1 7.2.3.1, C.2.2 and E.2.
#pragma once

#include "core/base/polyline.h"
#include "core/formats/slhdr/tuning.h"

namespace hdrcast::slhdr {

// v(x, y) of eq. 2 and its inverse, eq. 18, for one peak luminance y.
class PerceptualScale {
 public:
  explicit PerceptualScale(double peak);

  [[nodiscard]] double from_light(double x) const;
  [[nodiscard]] double to_light(double x) const;

 private:
  double rho_;
  double log_rho_;
};

// Two lines joined by a parabola.
struct ToneCurve {
  static ToneCurve from(const ToneVariables& variables, double hdr_peak);

  double sgc = 1;
  double hgc = 1;
  double para = 0;

  // Where the two lines meet: MIDX of eq. E.8.
  [[nodiscard]] double crossing() const { return (1 - hgc) / (sgc - hgc); }
  [[nodiscard]] double forward(double x) const;  // TMO, eq. C.20
  [[nodiscard]] double inverse(double x) const;  // TMO_inv, eq. 7
};

// Maps between perceptual values of the HDR picture and of a dimmer one.
class LuminanceMapping {
 public:
  // The mapping to SDR that the metadata describes.
  LuminanceMapping(const Parameters& coded, double hdr_peak)
      : LuminanceMapping(coded, ToneVariables::from(coded), hdr_peak) {}
  // The same with other variables in place of the coded ones.
  LuminanceMapping(const Parameters& coded, const ToneVariables& variables, double hdr_peak);

  // E.2: the mapping to a display of this peak, which must differ from the HDR peak.
  [[nodiscard]] LuminanceMapping adapted_to(double display_peak) const;

  [[nodiscard]] double down(double y_pus) const;  // C.2.2.3 to C.2.2.6
  [[nodiscard]] double up(double y_pus) const;    // 7.2.3.1.4 to 7.2.3.1.7

 private:
  [[nodiscard]] double stretch(double y) const;
  [[nodiscard]] double unstretch(double y) const;

  double hdr_peak_;
  double blo_;
  double wlo_;
  double limiter_gain_;
  ToneCurve curve_;
  Polyline fine_tuning_;
  Polyline inverse_fine_tuning_;
};

}  // namespace hdrcast::slhdr
