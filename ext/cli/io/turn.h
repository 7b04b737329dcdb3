// Which way up a container wants its pictures shown.
#pragma once

#include <cstdlib>

namespace hdrcast::io {

// The point (x, y) is shown at (a x + c y, b x + d y), as in ISO/IEC 14496-12 6.2.2.
struct Matrix {
  long a = 1;
  long b = 0;
  long c = 0;
  long d = 1;
};

// First transposed, then mirrored.
struct Turn {
  // To the nearest quarter turn.
  static Turn of(const Matrix& m) {
    if (std::abs(m.b) > std::abs(m.a)) return {true, m.c < 0, m.b < 0};
    return {false, m.a < 0, m.d < 0};
  }

  [[nodiscard]] Matrix matrix() const {
    const long across = mirrored_x ? -1 : 1;
    const long down = mirrored_y ? -1 : 1;
    return transposed ? Matrix{0, down, across, 0} : Matrix{across, 0, 0, down};
  }

  bool operator==(const Turn&) const = default;

  bool transposed = false;
  bool mirrored_x = false;
  bool mirrored_y = false;
};

}  // namespace hdrcast::io
