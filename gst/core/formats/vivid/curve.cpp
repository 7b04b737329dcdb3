#include "core/formats/vivid/curve.h"

#include <algorithm>
#include <cmath>

#include "core/base/polyline.h"
#include "core/colour/transfer.h"

namespace hdrcast::vivid {
namespace {

using colour::nits_from_pq;
using colour::pq_from_nits;

constexpr double pq_code = 4095;
constexpr double quarter_code = 4092;  // Codes of 10 bits that span 0 to 0.25.

double ramp(double t, double t0, double t1, double v0, double v1) {
  return v0 + (v1 - v0) * std::clamp((t - t0) / (t1 - t0), 0.0, 1.0);
}

double target_of(const ParameterSet& set) {
  return set.targeted_system_display_maximum_luminance_pq / pq_code;
}

double strength_of(const Spline& spline) { return 2 * spline.strength / 255.0 - 1; }

std::array<double, 3> knots_of(const Spline& spline, double start) {
  const double middle = start + spline.delta1 / quarter_code;
  return {start, middle, middle + spline.delta2 / quarter_code};
}

// On the chord between the outer knots, moved by the strength.
double middle_height(const CubicPair& pair, double strength) {
  const auto& x = pair.x;
  return pair.y[0] + (pair.y[2] - pair.y[0]) * ((x[1] - x[0]) / (x[2] - x[0]) + strength / 2);
}

// y + slope * t + square * t² + cube * t³, where t runs from 0 to the width.
struct CubicPiece {
  double y, slope, square, cube, width;
};

CubicPiece piece_of(const CubicPair& pair, std::size_t i) {
  const auto& [x, y, first_slope, last_slope] = pair;
  const std::array h{x[1] - x[0], x[2] - x[1]};
  const std::array s{(y[1] - y[0]) / h[0], (y[2] - y[1]) / h[1]};
  const double middle_slope =
      (3 * (h[1] * s[0] + h[0] * s[1]) - h[1] * first_slope - h[0] * last_slope) /
      (2 * (h[0] + h[1]));
  const std::array g{first_slope, middle_slope, last_slope};
  return {y[i], g[i], (3 * s[i] - 2 * g[i] - g[i + 1]) / h[i],
          (g[i] + g[i + 1] - 2 * s[i]) / (h[i] * h[i]), h[i]};
}

ParameterSet choose_set(const Metadata& metadata, const Display& display) {
  const ParameterSet* set = set_for(metadata, display);
  return set ? *set : ParameterSet{};
}

// The steps depend on each other in this order: two of them change the base curve's b.
class CurveBuilder {
 public:
  CurveBuilder(const Metadata& metadata, const Display& display, double mastering_peak)
      : set_(choose_set(metadata, display)),
        sdr_(display.sdr),
        peak_(pq_from_nits(display.peak)),
        black_(display.black > 0 ? pq_from_nits(display.black) : 0),
        average_(metadata.average_maxrgb_pq / pq_code),
        maximum_(metadata.maximum_maxrgb_pq / pq_code),
        delta_mode_(set_.base ? set_.base->delta_mode : 0),
        guard_(delta_mode_ != 2 && delta_mode_ != 3 && delta_mode_ != 6) {
    constexpr double sdr_white = 0.5081;
    const double estimate =
        0.2 * maximum_ + 0.8 * average_ + 0.4 * metadata.variance_maxrgb_pq / pq_code;
    curve_.content_peak =
        std::max(peak_, std::min(pq_from_nits(mastering_peak), std::max(estimate, sdr_white)));

    const Spline* dark = nullptr;
    const Spline* bright = nullptr;
    for (const Spline& spline : set_.splines) (spline.mode == 0 ? dark : bright) = &spline;

    curve_.base = set_.base ? fitted_base(*set_.base) : default_base();
    place_line(dark);
    if (set_.base && delta_mode_ < 3) lengthen_line(dark != nullptr);
    place_dark_pair(dark);
    if (bright) place_bright_pair(*bright);
  }

  [[nodiscard]] const ToneCurve& curve() const { return curve_; }

 private:
  // Takes the content's peak to the display's.
  [[nodiscard]] BaseFunction spanning_display(BaseFunction base) const {
    base.b = black_;
    base.a = (peak_ - black_) / base.shape(curve_.content_peak);
    return base;
  }

  [[nodiscard]] BaseFunction default_base() const {
    const double l = curve_.content_peak;
    return spanning_display(
        {.p = sdr_ ? ramp(average_, 0.1, 0.6, 6.0, 3.5) + ramp(l, 0.67, 0.75, 0.3, 0.6)
                   : ramp(average_, 0.3, 0.6, 4.0, 3.5) + ramp(l, 0.75, 0.90, 0.0, 0.6)});
  }

  [[nodiscard]] BaseFunction fitted_base(const BaseCurve& sent) const {
    BaseFunction base{.p = 10 * sent.m_p / 16383.0,
                      .m = sent.m_m / 10.0,
                      .n = sent.m_n / 10.0,
                      .k1 = static_cast<double>(sent.k1),
                      .k2 = static_cast<double>(sent.k2),
                      .k3 = sent.k3 == 2 ? maximum_ : 1,
                      .a = sent.m_a / 1023.0,
                      .b = sent.m_b / quarter_code};
    // The usual target codes stand for 499.3 and 99.86 cd/m², hence the margin.
    const double gap = std::abs(nits_from_pq(peak_) - nits_from_pq(target_of(set_)));
    if (gap <= 1 || delta_mode_ == 3 || delta_mode_ == 7) return base;

    const double e = sent.delta / 127.0 * std::sqrt(gap / 100);
    if (delta_mode_ == 1 || delta_mode_ == 5) {
      const BaseFunction fallback = default_base();
      for (const auto part : {&BaseFunction::p, &BaseFunction::m, &BaseFunction::n,
                              &BaseFunction::k1, &BaseFunction::k2, &BaseFunction::k3}) {
        base.*part = std::lerp(base.*part, fallback.*part, std::min(e, 1.0));
      }
      return spanning_display(base);
    }
    base.p = std::clamp(delta_mode_ == 0 || delta_mode_ == 4 ? base.p + e : base.p - e, 3.0, 7.5);
    const double scale = (peak_ - black_) / target_of(set_);
    base.a *= scale;
    base.b *= scale;
    return base;
  }

  void place_line(const Spline* dark) {
    if (dark) {
      line_end_ = dark->th / pq_code;
      curve_.slope = (dark->mb >> 2) / 63.0;
      curve_.offset = (dark->mb & 3) / 30.0;
    } else {
      line_end_ = sdr_ ? 0 : ramp(average_, 0.3, 0.6, 0.25, 0.10);
      curve_.slope = ramp(average_, 0.3, 0.6, 1.0, sdr_ ? 0.90 : 0.96);
    }
  }

  // Where the base curve is too high, the line takes over more of the range.
  void lengthen_line(bool has_dark_spline) {
    BaseFunction& base = curve_.base;
    const double cap = Polyline{{{2.5, 0.990}, {3.5, 0.879}, {4.5, 0.777}, {7.5, 0.540}}}(base.p);
    if (base.a <= cap) return;
    if (has_dark_spline) base.b = 0;
    if (base.m < 2.35 || base.m > 2.45 || base.n < 0.95 || base.n > 1.05) return;
    const double l = curve_.content_peak;
    const double h = cap * base.shape(l) / l;
    const double w = std::max(0.0, peak_ / l - h) / (1 - h);
    curve_.slope += (1 - curve_.slope) * w;
    line_end_ += (l - line_end_) * w;
  }

  void place_dark_pair(const Spline* spline) {
    CubicPair& pair = curve_.dark;
    auto& [x, y, first_slope, last_slope] = pair;
    x = spline ? knots_of(*spline, line_end_)
               : std::array{line_end_, line_end_ + 0.15, line_end_ + 0.225};
    y[0] = curve_.slope * line_end_ + curve_.offset;
    y[2] = curve_.base(x[2]);
    if (!spline) {
      y[1] = sdr_ ? curve_.base(x[1]) : middle_height(pair, 0);
    } else {
      if (guard_ && y[2] > x[2]) {
        curve_.base.b -= y[2] - x[2];
        y[2] = x[2];
      }
      y[1] = middle_height(pair, strength_of(*spline));
      if (guard_) y[1] = std::min(y[1], x[1]);
    }
    first_slope = curve_.slope;
    last_slope = curve_.base.slope(x[2]);
  }

  void place_bright_pair(const Spline& spline) {
    CubicPair pair;
    auto& [u, v, first_slope, last_slope] = pair;
    u = knots_of(spline, spline.th / pq_code);
    const double dark_end = curve_.dark.x[2];
    if (u[2] <= dark_end) return;
    if (u[0] < dark_end) u = {dark_end, (dark_end + u[2]) / 2, u[2]};

    const bool ends_at_peak = spline.mode != 3;
    const bool guarded = guard_ && ends_at_peak;
    v[0] = curve_.base(u[0]);
    v[2] = delta_mode_ == 3 ? target_of(set_) : peak_;
    if (!ends_at_peak) v[2] = curve_.base(u[2]);
    if (guarded && v[2] > u[2]) u = {u[0], (u[0] + v[2]) / 2, v[2]};
    v[1] = middle_height(pair, strength_of(spline));
    if (guarded) v[1] = std::min(v[1], u[1]);

    first_slope = curve_.base.slope(u[0]);
    last_slope = guarded && v[2] == u[2] ? 1 : bright_end_slope(pair, spline);
    curve_.bright = pair;
    curve_.straight_above_bright = ends_at_peak;
  }

  [[nodiscard]] double bright_end_slope(const CubicPair& pair, const Spline& spline) const {
    const auto& u = pair.x;
    if (spline.mode == 3) return curve_.base.slope(u[2]);
    if (spline.mode == 2) return curve_.base.slope(u[2]) - 1.1 * spline.mb / 255;
    const double s = strength_of(spline);
    const double rise = pair.y[2] - pair.y[0];
    const double mid = rise / (u[2] - u[0]);
    const double far = std::max(pair.first_slope, s >= 0 ? rise / (u[2] - u[1]) : mid / 10);
    return std::min(mid + std::abs(s) * (far - mid), 1.0);
  }

  ParameterSet set_;
  bool sdr_;
  double peak_;
  double black_;
  double average_;
  double maximum_;
  int delta_mode_;
  bool guard_;  // Keeps knots from lying above y = x.
  double line_end_ = 0;
  ToneCurve curve_;
};

}  // namespace

double BaseFunction::shape(double x) const {
  const double xn = std::pow(x, n);
  return std::pow(p * xn / ((k1 * p - k2) * xn + k3), m);
}

double BaseFunction::slope(double x) const {
  return a * m * n * k3 * shape(x) / (x * ((k1 * p - k2) * std::pow(x, n) + k3));
}

double CubicPair::operator()(double at) const {
  const std::size_t i = at <= x[1] ? 0 : 1;
  const CubicPiece piece = piece_of(*this, i);
  const double t = at - x[i];
  return piece.y + t * (piece.slope + t * (piece.square + t * piece.cube));
}

// The slope is a parabola, so it is least at an end or at its vertex.
bool CubicPair::rises() const {
  return std::ranges::all_of(std::array{piece_of(*this, 0), piece_of(*this, 1)}, [](CubicPiece p) {
    const auto climbs = [&](double t) {
      return p.slope + t * (2 * p.square + 3 * t * p.cube) >= 0;
    };
    const double vertex = p.cube > 0 ? std::clamp(-p.square / (3 * p.cube), 0.0, p.width) : 0;
    return climbs(0) && climbs(p.width) && climbs(vertex);
  });
}

double ToneCurve::operator()(double x) const {
  if (x <= dark.x[0]) return slope * x + offset;
  if (x <= dark.x[2]) return dark(x);
  if (bright && x > bright->x[0]) {
    if (x <= bright->x[2]) return (*bright)(x);
    if (straight_above_bright) return bright->y[2] + bright->last_slope * (x - bright->x[2]);
  }
  return base(x);
}

const ParameterSet* set_for(const Metadata& metadata, const Display& display) {
  const ParameterSet* best = nullptr;
  const auto distance = [peak = pq_from_nits(display.peak)](const ParameterSet& set) {
    return std::abs(target_of(set) - peak);
  };
  for (const ParameterSet& set : metadata.sets) {
    const bool for_sdr = set.targeted_system_display_maximum_luminance_pq == sdr_target;
    if (for_sdr == display.sdr && (!best || distance(set) < distance(*best))) best = &set;
  }
  return best;
}

ToneCurve make_tone_curve(const Metadata& metadata, const Display& display, double mastering_peak) {
  return CurveBuilder(metadata, display, mastering_peak).curve();
}

SaturationGain::SaturationGain(const Metadata& metadata, const ToneCurve& curve,
                               const Display& display, double mastering_peak)
    : display_peak_(pq_from_nits(display.peak)),
      mastering_peak_(std::max(pq_from_nits(mastering_peak), display_peak_)) {
  const auto gains = metadata.color_saturation_gain.value_or(std::vector<int>{});
  if (!gains.empty()) c0_ = gains[0] / 128.0;
  if (gains.size() > 1) {
    c1_ = (gains[1] & 0xFC) / 128.0;
    exponent_ = 1 << (gains[1] & 3);
  }
  at_display_peak_ = from_compression(display_peak_, curve(display_peak_));
}

double SaturationGain::from_compression(double x, double f) const {
  return x == 0 ? 1 : std::clamp(std::pow(std::max(f, 0.0) / x, c0_), 0.8, 1.0);
}

double SaturationGain::operator()(double x, double f) const {
  if (c1_ == 0 || x < display_peak_) return from_compression(x, f);
  const double t =
      x >= mastering_peak_ ? 1 : (x - display_peak_) / (mastering_peak_ - display_peak_);
  return std::max(0.0, at_display_peak_ - 0.4 * c1_ * std::pow(t, exponent_));
}

}  // namespace hdrcast::vivid
