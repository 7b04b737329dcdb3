// BT.2100 tables 4, 5 and 7 in double precision. The fast gauges are tested against this.
#include <algorithm>
#include <cmath>

#include "core/analysis/gauge.h"

namespace hdrcast::analysis {
namespace {

using colour::Vector;

Vector display_light(const SourceLight& source, Vector rgb) {
  const bool hlg = source.signal.transfer == colour::Transfer::hlg;
  for (double& c : rgb) {
    c = (hlg ? colour::scene_from_hlg : colour::nits_from_pq)(std::clamp(c, 0.0, 1.0));
  }
  if (source.signal.model == colour::Model::ictcp) {  // Table 7, from L, M and S.
    rgb = colour::transform(source.signal.light_to(colour::bt2020), rgb);
    for (double& c : rgb) c = std::clamp(c, 0.0, hlg ? 1 : colour::pq_peak);
  }
  const double scene_luminance = colour::dot(source.signal.weights, rgb);
  if (!hlg || scene_luminance == 0) return rgb;
  const double gamma = colour::hlg_system_gamma(source.hlg_peak);
  return colour::scaled(rgb, source.hlg_peak * std::pow(scene_luminance, gamma - 1));
}

}  // namespace

Gauge make_reference_gauge(const SourceLight& source) {
  return [source, matrix = pixel::decoding_matrix(source.signal)](const pixel::Strip& strip,
                                                                  Peaks& peaks) {
    const double black = source.signal.quantisation_at_10_bits().black;
    for (std::size_t i = 0; i < strip.size; ++i) {
      const Vector codes{strip.y[i] - black, 1.0 * strip.cb[i], 1.0 * strip.cr[i]};
      const Vector light = display_light(source, colour::transform(matrix, codes));
      for (std::size_t c = 0; c < light.size(); ++c) {
        const auto root = static_cast<float>(std::sqrt(light[c] / colour::pq_peak));
        peaks[c][i] = std::max(peaks[c][i], root);
      }
      strip.y[i] = code_of(colour::pq_from_nits(std::ranges::max(light)));
      strip.cb[i] = code_of(colour::pq_from_nits(colour::dot(source.signal.weights, light)));
    }
  };
}

}  // namespace hdrcast::analysis
