// A lattice in 16 bits, laid out for vectors.
//
// The four corners of a tetrahedron are the ends of two edges of its cell: one leaves the lowest
// corner, and one arrives at the highest. So with each edge's two ends side by side, a pixel needs
// two loads, and one multiplication of pairs for each edge and component.
#pragma once

#include "core/pixel/lut_pass.h"

namespace hdrcast::pixel {

struct Edges {
  // Of a position's fraction. The four weights add up to this power of 2.
  static constexpr int weight_bits = 14;
  // A component at the start of an edge and at its end.
  struct Ends {
    std::int16_t start;
    std::int16_t end;
  };
  static constexpr int per_edge = 3;
  static constexpr int per_node = 3 * per_edge;

  // For signals: a value is (signal - middle) * unit.
  static constexpr double middle = (plan::Lut::lowest_signal + plan::Lut::highest_signal) / 2;
  static constexpr double unit = 32767 / (plan::Lut::highest_signal - middle);
  // For a strip: the bits that values have below luma's code, and below chroma's fraction.
  static constexpr int least_luma_bits = 4;
  static constexpr int chroma_bits = 2;

  // The lattice must stay within its limits.
  static Edges for_signals(const FloatLattice& lattice);
  // From a strip to a strip, if the list is no more than a lattice between two matrices.
  static std::optional<Edges> from(const plan::Operations& operations);

  int size = 0;
  int luma_shift = 0;    // From a value to a strip's luma.
  FloatMatrix matrix{};  // With the offset, from a pixel to its position in units of a weight.
  Weights offset{};
  // For each node, its edges along red, green and blue. There is one to spare, which loads may
  // read.
  std::vector<Ends> table;
};

}  // namespace hdrcast::pixel
