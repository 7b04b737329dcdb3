// The stage of a plan for a picture whose metadata says what its codes stand for.
#pragma once

#include <vector>

#include "core/colour/signal.h"

namespace hdrcast::plan {

// Each of the three coded components goes through a curve. A matrix then gives PQ signals, and
// another takes their light to BT.2020. A code counts as its share of 1024 at 10 bits.
struct Reshaping {
  struct Piece {
    double start = 0;  // It holds from here to the next one's.
    std::array<double, 3> polynomial{};
    // For the powers 1 to 3 of x, y, z, xy, xz, yz and xyz, which are all three components.
    std::vector<std::array<double, 7>> cross_terms;
  };

  struct Curve {
    double lowest = 0;  // The component is limited to these first, and the result to 0 to 1.
    double highest = 1;
    std::vector<Piece> pieces;  // One to eight.
  };

  // From a picture's components to the codes.
  struct Coding {
    colour::Matrix matrix;
    colour::Vector offset;
  };

  bool full_range = false;  // Of the codes, whatever the picture has become since.
  std::array<Curve, 3> curves;
  colour::Vector neutral{};  // Is subtracted before the matrix.
  colour::Matrix to_signals = colour::identity;
  colour::Matrix to_bt2020 = colour::identity;

  [[nodiscard]] Coding coding_of(const colour::Signal& input) const;
};

// What a plan's input counts as, if the plan reshapes it.
colour::Signal as_reshaped(colour::Signal input);

// From the input's components to the PQ signals, limited to 0 to 1.
colour::Vector reshape(const Reshaping& stage, const colour::Signal& input,
                       const colour::Vector& components);

}  // namespace hdrcast::plan
