// Where chroma lies along the rows of a picture or down its columns, and the filters that follow
// from that. Every back end has these taps.
#pragma once

#include "core/pixel/frame.h"

namespace hdrcast::pixel {

// The weights of a filter add up to this.
inline constexpr int tap_unit = 8;

// The weights, in quarters, of the sample before in an even pixel and of the one after in an odd.
struct Widening {
  int before;
  int after;
};

struct ChromaAxis {
  // Phases count quarters of the distance between two luma samples of a field.
  static constexpr int midway = 2;

  int start = 0;  // The picture's first luma sample,
  int size = 0;   // and how many it has.
  bool halved = false;
  int fields = 1;     // 2 if they take turns.
  int phase = 0;      // From a pair's first luma sample to its chroma, in the first field.
  bool held = false;  // Up and down together leave the samples as they were.

  // Whether chroma lies on the first luma sample of its pair.
  [[nodiscard]] bool is_cosited() const { return phase == 0; }

  // These are asked for every row, so they avoid a division.
  [[nodiscard]] int field_of(int index) const { return index & (fields - 1); }
  [[nodiscard]] int in_field(int index) const { return index >> (fields - 1); }

  // Linear interpolation between two chroma samples, counted from the start of the plane.
  struct Up {
    int near;
    int far;
    int far_weight;

    [[nodiscard]] bool is_midway() const { return far_weight == tap_unit / 2; }
  };
  [[nodiscard]] Up up(int pixel) const;
  // The same for a whole row.
  [[nodiscard]] Widening widening() const {
    if (held) return {0, 0};
    return is_cosited() ? Widening{0, 2} : Widening{1, 1};
  }

  // The mean over two pixels' width around a chroma sample. The pixels are in rising order.
  struct Down {
    std::array<int, 3> pixels;
    std::array<int, 3> weights;
  };
  [[nodiscard]] Down down(int sample) const;
  // The first of a chroma sample's own pixels.
  [[nodiscard]] int first_pixel(int sample) const;
  // The chroma sample before (-1) or after (1) in the same field. It is the sample itself at an
  // edge, and where nothing is filtered.
  [[nodiscard]] int neighbour(int sample, int steps) const;

  [[nodiscard]] bool has_grid_of(const ChromaAxis& other) const;
};

struct ChromaGrid {
  ChromaAxis x;
  ChromaAxis y;
};

template <class Byte>
ChromaGrid grid_of(const BasicFrame<Byte>& frame) {
  const LayoutInfo& info = frame.info();
  // Chroma lies at the same place in the frame whatever the scan. A field's rows are twice as far
  // apart, and the bottom field's first chroma is one row of the frame further from its luma.
  int phase = frame.siting.top ? 0 : ChromaAxis::midway;
  if (frame.scan != Scan::progressive) phase /= 2;
  if (frame.scan == Scan::bottom_field) phase += ChromaAxis::midway;
  return {
      {frame.left, frame.width, info.x_shift(1) > 0, 1, frame.siting.left ? 0 : ChromaAxis::midway},
      {frame.top, frame.height, info.y_shift(1) > 0, frame.scan == Scan::interleaved ? 2 : 1,
       phase}};
}

}  // namespace hdrcast::pixel
