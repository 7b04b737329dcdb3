// Tables of every kind that a .cube file can hold.
#pragma once

#include <cmath>

#include "core/plan/lut.h"
#include "support/messages.h"

namespace hdrcast::test {

// No two axes are alike. One in five has results beyond the limits.
inline plan::Lut random_lut(Random& random) {
  plan::Cube cube;
  const int kind = pick(random, 0, 4);
  const double gain = pick(random, 0, 4) == 0 ? 2.5 : 1;
  const auto add = [&](plan::Cube::Table& table, double r, double g, double b) {
    const auto wave = [&](double x) { return static_cast<float>(0.5 + gain * 0.5 * std::sin(x)); };
    table.nodes.push_back({wave(2 * r + g * b), wave(2 * g - r * b), wave(3 * b * b - r)});
    cube.highest = std::max(cube.highest, std::ranges::max(table.nodes.back()));
  };
  if (kind < 2) {
    const int size = cube.curves.size = pick(random, 2, 1024);
    for (int i = 0; i < size; ++i) add(cube.curves, 0.5 * i / size, 0.3 * i / size, 0.6 * i / size);
  }
  if (kind > 0) {
    const int size = cube.lattice.size = std::array{2, 9, 17, 33}.at(pick(random, 0, 3));
    for (int node = 0; node < size * size * size; ++node) {
      const auto at = [&](int stride) { return node / stride % size / (size - 1.0); };
      add(cube.lattice, at(1), at(size), at(size * size));
    }
    if (pick(random, 0, 1) == 1) cube.lattice.low = {-0.07, 0, 0.1};
    if (pick(random, 0, 1) == 1) cube.lattice.high = {1.09, 0.9, 2};
  }
  return {std::make_shared<plan::Cube>(std::move(cube)), pick(random, 0, 1) == 1,
          pick(random, 0, 1) == 1};
}

}  // namespace hdrcast::test
