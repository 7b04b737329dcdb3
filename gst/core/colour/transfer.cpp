#include "core/colour/transfer.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::colour {
namespace {

constexpr double m1 = 2610.0 / 16384;
constexpr double m2 = 2523.0 / 4096 * 128;
constexpr double c1 = 3424.0 / 4096;
constexpr double c2 = 2413.0 / 4096 * 32;
constexpr double c3 = 2392.0 / 4096 * 32;

}  // namespace

double nits_from_pq(double signal) {
  const double e = std::pow(std::clamp(signal, 0.0, 1.0), 1 / m2);
  return pq_peak * std::pow(std::max(e - c1, 0.0) / (c2 - c3 * e), 1 / m1);
}

double pq_from_nits(double nits) {
  const double y = std::pow(std::clamp(nits / pq_peak, 0.0, 1.0), m1);
  return std::pow((c1 + c2 * y) / (1 + c3 * y), m2);
}

double pq_ootf(double scene) {
  return sdr_peak * sdr_light(SdrLaw::bt1886, sdr_signal(SdrLaw::bt709, pq_scene_gain * scene));
}

double inverse_pq_ootf(double nits) {
  return sdr_light(SdrLaw::bt709, sdr_signal(SdrLaw::bt1886, nits / sdr_peak)) / pq_scene_gain;
}

double scene_from_hlg(double signal) {
  return signal <= 0.5 ? signal * signal / 3 : (std::exp((signal - hlg_c) / hlg_a) + hlg_b) / 12;
}

double hlg_from_scene(double scene) {
  return scene <= 1.0 / 12 ? std::sqrt(3 * scene) : hlg_a * std::log(12 * scene - hlg_b) + hlg_c;
}

double hlg_system_gamma(double peak_nits) {
  const double ratio = peak_nits / hlg_reference_peak;
  return ratio >= 0.4 && ratio <= 2 ? 1.2 + 0.42 * std::log10(ratio)
                                    : 1.2 * std::pow(1.111, std::log2(ratio));
}

double hlg_black_lift(double black_nits, double peak_nits) {
  return std::sqrt(3 * std::pow(black_nits / peak_nits, 1 / hlg_system_gamma(peak_nits)));
}

ToedPower shape_of(SdrLaw law) {
  if (law == SdrLaw::bt709) return {4.5, 0.018, 0.099, 0.45};
  if (law == SdrLaw::srgb) return {12.92, 0.0031308, 0.055, 1 / 2.4};
  if (law == SdrLaw::square) return {.exponent = 0.5};
  return {.exponent = 1 / (law == SdrLaw::bt1886 ? bt1886_gamma : 2.2)};
}

double sdr_signal(SdrLaw law, double light) {
  const auto [slope, toe_end, offset, exponent] = shape_of(law);
  return light < toe_end ? slope * light : (1 + offset) * std::pow(light, exponent) - offset;
}

double sdr_light(SdrLaw law, double signal) {
  const auto [slope, toe_end, offset, exponent] = shape_of(law);
  return signal < slope * toe_end ? signal / slope
                                  : std::pow((signal + offset) / (1 + offset), 1 / exponent);
}

double eetf(double signal, PqRange source, PqRange display) {
  const double span = source.peak - source.black;
  const double e = std::clamp((signal - source.black) / span, 0.0, 1.0);
  const double lo = (display.black - source.black) / span;
  const double hi = (display.peak - source.black) / span;
  const double knee = 1.5 * hi - 0.5;

  double u = e;
  if (hi < 1 && e >= knee) {
    const double t = (e - knee) / (1 - knee);
    const double t2 = t * t;
    const double t3 = t2 * t;
    u = (2 * t3 - 3 * t2 + 1) * knee + (t3 - 2 * t2 + t) * (1 - knee) + (3 * t2 - 2 * t3) * hi;
  }
  return source.black + span * (u + lo * std::pow(1 - u, 4));
}

}  // namespace hdrcast::colour
