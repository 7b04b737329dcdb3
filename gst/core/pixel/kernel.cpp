#include "core/pixel/kernel.h"

namespace hdrcast::pixel {
namespace {

constexpr double chroma_unit = 1 << plan::chroma_fraction_bits;

colour::Matrix codes_from_rgb(const colour::Signal& signal, const colour::Quantisation& q) {
  const auto [y, cb, cr] = signal.components_from_signals();
  return {colour::scaled(y, q.luma_span), colour::scaled(cb, q.chroma_span * chroma_unit),
          colour::scaled(cr, q.chroma_span * chroma_unit)};
}

}  // namespace

bool fits_strip(const plan::Plan& plan) {
  const auto fits = [](const colour::Signal& s) {
    return s.depth <= 10 && s.model != colour::Model::rgb;
  };
  return fits(plan.input) && fits(plan.output) && !keeps_signals(plan);
}

colour::Matrix decoding_matrix(const colour::Signal& input) {
  return colour::inverse(codes_from_rgb(input, input.quantisation_at_10_bits()));
}

colour::Matrix encoding_matrix(const colour::Signal& output) {
  return codes_from_rgb(output, output.quantisation());
}

}  // namespace hdrcast::pixel
