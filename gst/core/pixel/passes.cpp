#include "core/pixel/passes.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::pixel {
namespace {

colour::Matrix codes_from_rgb(const colour::Signal& signal, const colour::Quantisation& q) {
  const auto [y, cb, cr] = signal.components_from_signals();
  const int chroma_span = q.chroma_span << plan::chroma_fraction_bits;
  return {colour::scaled(y, q.luma_span), colour::scaled(cb, chroma_span),
          colour::scaled(cr, chroma_span)};
}

}  // namespace

Weights to_float(const colour::Vector& v) {
  return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
}

FloatMatrix to_float(const colour::Matrix& m) {
  return {to_float(m[0]), to_float(m[1]), to_float(m[2])};
}

colour::Matrix decoding_matrix(const colour::Signal& input) {
  return colour::inverse(codes_from_rgb(input, input.quantisation_at_10_bits()));
}

colour::Quantisation strip_quantisation(const colour::Signal& output, int luma_bits) {
  const colour::Quantisation q = output.quantisation();
  return {q.black << luma_bits, q.luma_span << luma_bits, q.chroma_span};
}

colour::Matrix encoding_matrix(const colour::Signal& output, int luma_bits) {
  return codes_from_rgb(output, strip_quantisation(output, luma_bits));
}

double Curve::exact(double x) const {
  switch (shape) {
    case Shape::root_from_pq:
      return std::sqrt(colour::nits_from_pq(x) / colour::pq_peak);
    case Shape::light_from_pq:
      return colour::nits_from_pq(x) / colour::pq_peak;
    case Shape::gamma_from_pq:
      return std::pow(colour::nits_from_pq(x) / colour::pq_peak, 1 / plan::Decomposition::gamma);
    case Shape::pq_from_root:
      return colour::pq_from_nits(x * x * colour::pq_peak);
    case Shape::pq_from_light:
      return colour::pq_from_nits(x * colour::pq_peak);
    case Shape::root_from_hlg:
      return std::sqrt(colour::scene_from_hlg(x));
    case Shape::hlg_from_root:
      return colour::hlg_from_scene(x * x);
    case Shape::root_from_sdr:
      return gain * std::sqrt(sdr_light(law, x));
    case Shape::sdr_from_root:
      return sdr_signal(law, x * x);
    case Shape::power:
      break;
  }
  return gain * std::pow(x, exponent);
}

FloatReconstruction::FloatReconstruction(const plan::Reconstruction& exact)
    : injection(exact.injection), has_k(exact.k != std::array{0.0, 0.0, 0.0}) {
  const double scale = std::pow(exact.peak / colour::pq_peak, 1 / exact.gamma);
  table.reserve(exact.lut_map_y.size() + 1);
  for (std::size_t y = 0; y < exact.lut_map_y.size(); ++y) {
    table.push_back({static_cast<float>(exact.lut_map_y[y] * scale),
                     static_cast<float>(exact.lut_cc[y] / (1 << plan::chroma_fraction_bits))});
  }
  table.emplace_back();
  const auto narrow = [](double value) { return static_cast<float>(value); };
  std::ranges::transform(exact.matrix, matrix.begin(), narrow);
  std::ranges::transform(exact.k, k.begin(), narrow);
}

float FloatReconstruction::highest_component() const {
  const float widest_row = std::max(
      {std::abs(matrix[0]), std::abs(matrix[1]) + std::abs(matrix[2]), std::abs(matrix[3])});
  const float reach = widest_row * (512 << plan::chroma_fraction_bits);
  // The first term is S0 of eq. 30, which the cross term of k can take above 1.
  const float spread = std::abs(k[0]) + std::max(-k[1], 0.0F) + std::max(-k[2], 0.0F);
  float highest = 1;
  for (const auto [luminance, correction] : table) {
    const float chroma = correction * (512 << plan::chroma_fraction_bits);
    highest = std::max(highest,
                       luminance * (std::sqrt(1 + spread * chroma * chroma) + correction * reach));
  }
  return highest * 1.001F;  // For rounding.
}

FloatDecomposition::FloatDecomposition(const plan::Decomposition& exact,
                                       const colour::Quantisation& output)
    : peak(static_cast<float>(
          std::pow(exact.peak / colour::pq_peak, 1 / plan::Decomposition::gamma))),
      matrix(to_float(colour::scaled(exact.matrix, 1.0 / peak))),
      nodes(exact.nodes),
      black(output.black) {
  using plan::Decomposition;
  const float luma_scale = static_cast<float>(output.luma_span) / Decomposition::luma_span;
  const float chroma_scale = static_cast<float>(output.chroma_span << plan::chroma_fraction_bits) /
                             Decomposition::luma_span;
  for (auto& [luma, chroma_gain] : nodes) {
    luma *= luma_scale;
    chroma_gain *= chroma_scale;
  }
  chroma_range = {Decomposition::lowest_chroma * chroma_scale,
                  Decomposition::highest_chroma * chroma_scale};
  std::ranges::transform(exact.injection, injection.begin(), [&](double mu) {
    return static_cast<float>(mu) * luma_scale / chroma_scale;
  });
}

}  // namespace hdrcast::pixel
