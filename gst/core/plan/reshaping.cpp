#include "core/plan/reshaping.h"

#include <algorithm>
#include <cmath>

#include "core/plan/reference.h"

namespace hdrcast::plan {
namespace {

double value_of(const Reshaping::Piece& piece, double own, const colour::Vector& all) {
  const auto [x, y, z] = all;
  const std::array terms{x, y, z, x * y, x * z, y * z, x * y * z};
  double sum = piece.polynomial[0] + own * (piece.polynomial[1] + own * piece.polynomial[2]);
  for (std::size_t order = 0; order < piece.cross_terms.size(); ++order) {
    for (std::size_t i = 0; i < terms.size(); ++i)
      sum += piece.cross_terms[order][i] * std::pow(terms[i], order + 1);
  }
  return sum;
}

}  // namespace

Reshaping::Coding Reshaping::coding_of(const colour::Signal& input) const {
  constexpr double codes = 1024;
  const colour::Quantisation q = colour::Signal{.full_range = full_range}.quantisation();
  const auto [y, cb, cr] = ycbcr_from_components(input);
  return {{colour::scaled(y, q.luma_span / codes), colour::scaled(cb, q.chroma_span / codes),
           colour::scaled(cr, q.chroma_span / codes)},
          {q.black / codes, 0.5, 0.5}};
}

colour::Signal as_reshaped(colour::Signal input) {
  input.transfer = colour::Transfer::pq;
  input.primaries = colour::bt2020;
  if (input.model == colour::Model::ictcp) input.model = colour::Model::ycbcr;
  return input;
}

colour::Vector reshape(const Reshaping& stage, const colour::Signal& input,
                       const colour::Vector& components) {
  const auto [matrix, offset] = stage.coding_of(input);
  colour::Vector codes = colour::transform(matrix, components);
  for (std::size_t c = 0; c < codes.size(); ++c) {
    codes[c] = std::clamp(codes[c] + offset[c], stage.curves[c].lowest, stage.curves[c].highest);
  }
  colour::Vector reshaped{};
  for (std::size_t c = 0; c < codes.size(); ++c) {
    const auto& pieces = stage.curves[c].pieces;
    const auto next = std::ranges::upper_bound(pieces.begin() + 1, pieces.end(), codes[c], {},
                                               &Reshaping::Piece::start);
    reshaped[c] =
        std::clamp(value_of(*std::prev(next), codes[c], codes), 0.0, 1.0) - stage.neutral[c];
  }
  colour::Vector signals = colour::transform(stage.to_signals, reshaped);
  for (double& signal : signals) signal = std::clamp(signal, 0.0, 1.0);
  return signals;
}

}  // namespace hdrcast::plan
