#include "core/pixel/highway/edges.h"

#include <cmath>

namespace hdrcast::pixel {
namespace {

using colour::Matrix;
using colour::Vector;

// x becomes matrix * x + offset.
struct Affine {
  Matrix matrix = colour::identity;
  Vector offset{};
};

// `before` gives signals, and `after` takes them to the table's values.
Edges make_edges(const FloatLattice& lattice, const Affine& before, const Affine& after) {
  Edges edges{.size = lattice.size};
  for (std::size_t c = 0; c < 3; ++c) {
    constexpr double one = 1 << Edges::weight_bits;
    edges.matrix[c] = to_float(colour::scaled(before.matrix[c], one * lattice.gain[c]));
    edges.offset[c] =
        static_cast<float>(one * (before.offset[c] * lattice.gain[c] + lattice.offset[c]));
  }

  const auto& nodes = lattice.cube->lattice.nodes;
  const std::size_t size = lattice.size;
  edges.table.resize(Edges::per_node * nodes.size() + 1);
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const auto [r, g, b] = nodes[node];
    const Vector value =
        colour::transform(after.matrix, {lattice.result(r), lattice.result(g), lattice.result(b)});
    for (std::size_t c = 0; c < 3; ++c) {
      const auto word = static_cast<std::int16_t>(std::lround(value[c] + after.offset[c]));
      for (std::size_t axis = 0, stride = 1; axis < 3; ++axis, stride *= size) {
        const std::size_t place = axis * Edges::per_edge + c;
        edges.table[node * Edges::per_node + place].start = word;
        if (node >= stride) edges.table[(node - stride) * Edges::per_node + place].end = word;
      }
    }
  }
  return edges;
}

}  // namespace

Edges Edges::for_signals(const FloatLattice& lattice) {
  constexpr double zero = -middle * unit;
  return make_edges(lattice, {}, {colour::scaled(colour::identity, unit), {zero, zero, zero}});
}

std::optional<Edges> Edges::from(const plan::Operations& operations) {
  const auto [source, lut, target] =
      operations.match<plan::ToSignals, plan::Lut, plan::FromSignals>();
  if (!source || source->bottom == 0 || !lut || lut->cube->curves.size > 0 || !target) {
    return std::nullopt;
  }
  const FloatLattice lattice(*lut);
  if (!lattice.stays_within_limits()) return std::nullopt;

  const Matrix decoding = decoding_matrix(source->input);
  const double black = source->input.quantisation_at_10_bits().black;
  const int luma_bits = operations.luma_fraction_bits;
  const auto [y, cb, cr] = encoding_matrix(target->output, luma_bits);
  const int luma_shift = std::max(least_luma_bits - luma_bits, 0);
  const int luma_unit = 1 << luma_shift;
  constexpr double chroma_unit = 1 << chroma_bits;
  // The halves make a plain shift round.
  const double luma_zero = (strip_quantisation(target->output, luma_bits).black + 0.5) * luma_unit;
  Edges edges = make_edges(lattice, {decoding, colour::transform(decoding, {-black, 0, 0})},
                           {{colour::scaled(y, luma_unit), colour::scaled(cb, chroma_unit),
                             colour::scaled(cr, chroma_unit)},
                            {luma_zero, chroma_unit / 2, chroma_unit / 2}});
  edges.luma_shift = luma_shift;
  return edges;
}

}  // namespace hdrcast::pixel
