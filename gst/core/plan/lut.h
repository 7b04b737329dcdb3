// A user's own table from one R'G'B' to another.
#pragma once

#include <memory>
#include <vector>

#include "core/colour/matrix.h"

namespace hdrcast::plan {

// What a .cube file holds: three curves, a lattice, or the curves and then the lattice.
struct Cube {
  struct Table {
    int size = 0;                 // Nodes along an axis. 0 if the file has no such table.
    colour::Vector low{0, 0, 0};  // The inputs of the first node and of the last.
    colour::Vector high{1, 1, 1};
    std::vector<std::array<float, 3>> nodes;  // In a lattice, red changes fastest.
  };

  Table curves;
  Table lattice;
  bool video_input = false;  // By the file's flags. See Lut.
  bool video_output = false;
  float highest = 0;  // Of its results.
};

// Curves are interpolated linearly, and a lattice in tetrahedra. Inputs are limited to the domain.
struct Lut {
  // Of the result. No format holds more, and chroma still fits the 16-bit filters.
  static constexpr double lowest_signal = -0.25;
  static constexpr double highest_signal = 1.5;

  // x becomes gain * x + offset.
  struct Scale {
    double gain = 1;
    double offset = 0;

    [[nodiscard]] double operator()(double x) const { return gain * x + offset; }
  };

  std::shared_ptr<const Cube> cube;
  // On such a side, 0 to 1 are all the codes of narrow range. Otherwise they are black and white.
  bool video_input = false;
  bool video_output = false;

  [[nodiscard]] Scale from_signal() const;
  [[nodiscard]] Scale to_signal() const;
};

colour::Vector apply(const Lut& lut, const colour::Vector& signals);

}  // namespace hdrcast::plan
