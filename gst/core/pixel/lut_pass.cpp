#include "core/pixel/lut_pass.h"

#include <algorithm>

namespace hdrcast::pixel {
namespace {

using Scale = plan::Lut::Scale;

// The gain and offset that apply a scale, and then take the table's domain to 0 to `end`.
std::pair<float, float> placing(const Scale& first, const plan::Cube::Table& table,
                                std::size_t axis, int end) {
  const double gain = end / (table.high[axis] - table.low[axis]);
  return {static_cast<float>(first.gain * gain),
          static_cast<float>((first.offset - table.low[axis]) * gain)};
}

}  // namespace

FloatCurve::FloatCurve(const plan::Lut& lut, std::size_t component) {
  const plan::Cube& cube = *lut.cube;
  std::tie(gain, offset) = placing(lut.from_signal(), cube.curves, component, 1);
  const Scale result = cube.lattice.size > 0 ? Scale{} : lut.to_signal();
  nodes.reserve(cube.curves.nodes.size());
  for (const auto& node : cube.curves.nodes) {
    nodes.push_back({static_cast<float>(result(node[component]))});
  }
}

FloatLattice::FloatLattice(const plan::Lut& lut)
    : cube(lut.cube), size(cube->lattice.size), result(lut.to_signal()) {
  const Scale first = cube->curves.size > 0 ? Scale{} : lut.from_signal();
  for (std::size_t c = 0; c < gain.size(); ++c) {
    std::tie(gain[c], offset[c]) = placing(first, cube->lattice, c, size - 1);
  }
}

bool FloatLattice::stays_within_limits() const {
  return size > 0 && result(cube->highest) <= plan::Lut::highest_signal &&
         std::ranges::all_of(cube->lattice.nodes, [this](const auto& node) {
           return result(std::ranges::min(node)) >= plan::Lut::lowest_signal;
         });
}

}  // namespace hdrcast::pixel
