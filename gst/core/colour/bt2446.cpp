#include "core/colour/bt2446.h"

#include <cmath>

#include "core/colour/transfer.h"

namespace hdrcast::colour::bt2446 {
namespace {

double rho(double peak) { return 1 + 32 * std::pow(peak / pq_peak, 1 / bt1886_gamma); }

constexpr double k1 = 0.83802;
constexpr double k2 = 15.09968;
constexpr double k3 = 0.74204;
constexpr double k4 = 78.99439;
constexpr double inflection = 69.849;  // Where SDR reaches 80 %.

}  // namespace

double a_sdr_luma(double hdr_luma) {
  const double p = std::log1p((rho(hdr_peak) - 1) * hdr_luma) / std::log(rho(hdr_peak));
  double knee = 0.5 * p + 0.5;
  if (p < 0.9909) knee = -1.1510 * p * p + 2.7811 * p - 0.6302;
  if (p <= 0.7399) knee = 1.0770 * p;
  return (std::pow(rho(sdr_peak), knee) - 1) / (rho(sdr_peak) - 1);
}

double a_hdr_luma(double sdr_luma) {
  const double v = 255 * sdr_luma;
  const double exponent = v <= 70 ? 1.8712e-5 * v * v - 2.7334e-3 * v + 1.3141
                                  : 2.8305e-6 * v * v - 7.4622e-4 * v + 1.2528;
  return std::pow(v, exponent) / hdr_peak;
}

double c_sdr_nits(double hdr_nits) {
  return hdr_nits < inflection ? k1 * hdr_nits : k2 * std::log(hdr_nits / inflection - k3) + k4;
}

double c_hdr_nits(double sdr_nits) {
  return sdr_nits < k1 * inflection ? sdr_nits / k1
                                    : inflection * (std::exp((sdr_nits - k4) / k2) + k3);
}

}  // namespace hdrcast::colour::bt2446
