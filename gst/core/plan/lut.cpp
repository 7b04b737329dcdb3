#include "core/plan/lut.h"

#include <algorithm>
#include <cmath>

#include "core/colour/signal.h"

namespace hdrcast::plan {
namespace {

using colour::Vector;

constexpr colour::Quantisation narrow;
constexpr double top_code = 1023;

// The node before an input along one axis, and how far past it the input is.
std::pair<int, double> locate(const Cube::Table& table, int axis, double input) {
  const double share = (input - table.low[axis]) / (table.high[axis] - table.low[axis]);
  const double position = std::clamp(share, 0.0, 1.0) * (table.size - 1);
  const int node = std::min(static_cast<int>(position), table.size - 2);
  return {node, position - node};
}

Vector through_curves(const Cube::Table& curves, Vector v) {
  for (const int c : {0, 1, 2}) {
    const auto [node, fraction] = locate(curves, c, v[c]);
    v[c] = std::lerp(curves.nodes[node][c], curves.nodes[node + 1][c], fraction);
  }
  return v;
}

// From the cell's lowest corner to its highest, along the axis of the largest fraction first.
Vector through_lattice(const Cube::Table& lattice, const Vector& v) {
  std::array<std::pair<double, int>, 3> steps;
  int corner = 0;
  for (int axis = 0, stride = 1; axis < 3; ++axis, stride *= lattice.size) {
    const auto [node, fraction] = locate(lattice, axis, v[axis]);
    corner += node * stride;
    steps[axis] = {fraction, stride};
  }
  std::ranges::sort(steps, std::greater{});
  Vector result{};
  std::ranges::copy(lattice.nodes[corner], result.begin());
  for (const auto& [fraction, stride] : steps) {
    for (const int c : {0, 1, 2}) {
      result[c] += fraction * (lattice.nodes[corner + stride][c] - lattice.nodes[corner][c]);
    }
    corner += stride;
  }
  return result;
}

}  // namespace

Lut::Scale Lut::from_signal() const {
  return video_input ? Scale{narrow.luma_span / top_code, narrow.black / top_code} : Scale{};
}

Lut::Scale Lut::to_signal() const {
  constexpr double span = narrow.luma_span;
  return video_output ? Scale{top_code / span, -narrow.black / span} : Scale{};
}

Vector apply(const Lut& lut, const Vector& signals) {
  Vector v{};
  std::ranges::transform(signals, v.begin(), lut.from_signal());
  if (lut.cube->curves.size > 0) v = through_curves(lut.cube->curves, v);
  if (lut.cube->lattice.size > 0) v = through_lattice(lut.cube->lattice, v);
  for (double& c : v) c = std::clamp(lut.to_signal()(c), Lut::lowest_signal, Lut::highest_signal);
  return v;
}

}  // namespace hdrcast::plan
