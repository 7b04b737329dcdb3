// Where a picture's pixels go when it is scaled, for messages that name places in it.
#pragma once

#include <cstdint>

namespace hdrcast::metadata {

struct Scaling {
  // `from` pixels become `to`, with a new border on either side.
  struct Axis {
    int from = 1;
    int to = 1;
    int before = 0;
    int after = 0;

    [[nodiscard]] double ratio() const { return static_cast<double>(to) / from; }
    // The new pixels that lie wholly within so many old ones, counted from an edge.
    [[nodiscard]] std::int64_t within(std::int64_t pixels) const { return pixels * to / from; }
    // Likewise, those that they touch.
    [[nodiscard]] std::int64_t touching(std::int64_t pixels) const {
      return (pixels * to + from - 1) / from;
    }
    [[nodiscard]] bool moves() const { return from != to || before != 0 || after != 0; }
  };

  Axis x;
  Axis y;
};

}  // namespace hdrcast::metadata
