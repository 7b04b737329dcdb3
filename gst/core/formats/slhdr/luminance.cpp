#include "core/formats/slhdr/luminance.h"

#include <cmath>

#include "core/colour/transfer.h"

namespace hdrcast::slhdr {
namespace {

using colour::sdr_peak;

double v(double x, double peak) { return PerceptualScale(peak).from_light(x); }

// Eq. 8 and C.21. Only for para > 0.
struct Parabola {
  explicit Parabola(const ToneCurve& t)
      : a(-0.5 * (t.sgc - t.hgc) / t.para),
        b((1 - t.hgc) / t.para + (t.sgc + t.hgc) / 2),
        c(-std::pow((t.sgc - t.hgc) * t.para - 2 * (1 - t.hgc), 2) /
          (8 * (t.sgc - t.hgc) * t.para)) {}

  double a, b, c;
};

Polyline swapped(Polyline line) {
  for (Polyline::Point& point : line.points) std::swap(point.x, point.y);
  return line;
}

}  // namespace

PerceptualScale::PerceptualScale(double peak)
    : rho_(1 + 32 * std::pow(peak / 10000, 1 / 2.4)), log_rho_(std::log(rho_)) {}

double PerceptualScale::from_light(double x) const {
  return std::log(1 + (rho_ - 1) * std::pow(x, 1 / 2.4)) / log_rho_;
}

double PerceptualScale::to_light(double x) const {
  return std::pow(std::max(std::expm1(x * log_rho_), 0.0) / (rho_ - 1), 2.4);
}

ToneCurve ToneCurve::from(const ToneVariables& variables, double hdr_peak) {
  const double exposure = variables.shadow_gain / 4 + 0.5;     // Eq. 10
  return {.sgc = v(hdr_peak / sdr_peak, sdr_peak) * exposure,  // Eq. 11, 12
          .hgc = variables.highlight_gain / 4,                 // Eq. 13
          .para = variables.mid_tone_width / 2};               // Eq. 14
}

// The lines go on outside 0 to 1, where the black and white offsets push values.
double ToneCurve::forward(double x) const {
  if (sgc == hgc || x <= crossing() - para / 2) return sgc * x;
  if (x >= crossing() + para / 2) return hgc * x + 1 - hgc;
  const auto [a, b, c] = Parabola(*this);
  return a * x * x + b * x + c;
}

double ToneCurve::inverse(double x) const {
  if (hgc == 0 && x >= 1 - 1e-12) return 1;
  const double x_sgc = sgc * (crossing() - para / 2);  // Eq. 9
  const double x_hgc = hgc * (crossing() + para / 2 - 1) + 1;
  if (x <= x_sgc) return x / sgc;
  if (x >= x_hgc || para == 0) return (x - 1) / hgc + 1;
  const auto [a, b, c] = Parabola(*this);
  return (-b + std::sqrt(std::max(b * b - 4 * a * (c - x), 0.0))) / (2 * a);
}

LuminanceMapping::LuminanceMapping(const Parameters& coded, const ToneVariables& variables,
                                   double hdr_peak)
    : hdr_peak_(hdr_peak),
      blo_(variables.black_level_offset / 8),                                  // Eq. C.18
      wlo_(variables.white_level_offset / 2),                                  // Eq. C.17
      limiter_gain_(v(0.1 / sdr_peak, sdr_peak) / v(1 / hdr_peak, hdr_peak)),  // Eq. 17
      curve_(ToneCurve::from(variables, hdr_peak)) {
  for (const auto [x, y] : coded.tone_mapping_output_fine_tuning) {
    fine_tuning_.points.push_back({x / 255.0, y / 255.0});
  }
  fine_tuning_.extend(0, 1);  // 6.3.5.9
  inverse_fine_tuning_ = swapped(fine_tuning_);
}

// Eq. C.16
double LuminanceMapping::stretch(double y) const { return (y - blo_) / (1 - wlo_ - blo_); }

// Eq. 15
double LuminanceMapping::unstretch(double y) const { return (1 - wlo_ - blo_) * y + blo_; }

double LuminanceMapping::down(double y_pus) const {
  const double y_adj = curve_.forward(stretch(y_pus));
  const double y_ft = y_adj >= 0 && y_adj <= 1 ? fine_tuning_(y_adj) : y_adj;      // Eq. C.30
  const double y_glim = blo_ == 0 ? y_ft : std::max(y_ft, y_pus * limiter_gain_);  // Eq. C.31
  return std::clamp(y_glim, 0.0, 1.0);
}

double LuminanceMapping::up(double y_pus) const {
  // Eq. 5. The curve may be flat at an end or stop below 1, but the ends always map to themselves.
  const double y_ft = y_pus <= 0 || y_pus >= 1 ? y_pus : inverse_fine_tuning_(y_pus);
  const double y_bw = unstretch(curve_.inverse(y_ft));
  return blo_ == 0 ? y_bw : std::min(y_bw, y_pus / limiter_gain_);  // Eq. 16
}

LuminanceMapping LuminanceMapping::adapted_to(double display_peak) const {
  // Eq. E.1 to E.5
  const double kappa = v(hdr_peak_ / sdr_peak, sdr_peak);
  const double lambda = v(hdr_peak_ / display_peak, display_peak);
  const double scale = (lambda - 1) * (kappa + 1) / ((lambda + 1) * (kappa - 1));
  const double scale_hor = (1 - 1 / lambda) / (1 - 1 / kappa);
  const double scale_ver = std::max((1 - lambda) / (1 - kappa), 0.0);

  // Eq. E.6 to E.13. The results are used as they are, not rounded to coded values.
  LuminanceMapping adapted = *this;
  adapted.wlo_ = wlo_ * std::max(scale_hor, 0.0);
  adapted.blo_ = blo_ * std::max(scale_hor, 0.0);
  const double mid = curve_.crossing();
  const double mid_x = mid * (curve_.sgc - 1) / 2 * (1 - scale) + mid;
  const double mid_y = -mid_x + mid * (curve_.sgc + 1);
  adapted.curve_ = {.sgc = mid_y / mid_x,
                    .hgc = mid_x == 1 ? 0 : std::max((mid_y - 1) / (mid_x - 1), 0.0),
                    .para = v(std::abs(scale), hdr_peak_) * curve_.para};

  // Eq. E.17 to E.19
  for (auto& [x, y] : adapted.fine_tuning_.points) {
    const double x_da = adapted.curve_.forward(adapted.stretch(unstretch(curve_.inverse(x))));
    y = std::min((y - x) * scale_ver + x_da, 1.0);
    x = x_da;
  }
  adapted.fine_tuning_.extend(0, 1);
  adapted.inverse_fine_tuning_ = swapped(adapted.fine_tuning_);
  return adapted;
}

}  // namespace hdrcast::slhdr
