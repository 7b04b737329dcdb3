// A plan::Lut, for the fast back ends. The scales of its two sides are part of its tables.
#pragma once

#include "core/pixel/passes.h"

namespace hdrcast::pixel {

// One of its three curves.
struct FloatCurve {
  struct Node {
    float value;
    float unused = 0;  // The look-ups take pairs.
  };

  FloatCurve(const plan::Lut& lut, std::size_t component);

  float gain;  // These take a sample to its place among the nodes, from 0 to 1.
  float offset;
  std::vector<Node> nodes;
};

struct FloatLattice {
  explicit FloatLattice(const plan::Lut& lut);

  // Whether it has nodes, and no result needs the limits of a plan::Lut.
  [[nodiscard]] bool stays_within_limits() const;

  std::shared_ptr<const plan::Cube> cube;
  int size;
  Weights gain{};  // These take a sample to its position along its axis, from 0 to size - 1.
  Weights offset{};
  plan::Lut::Scale result;  // From a node to a signal.
};

}  // namespace hdrcast::pixel
