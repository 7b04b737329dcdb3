// The row steps would wait for memory; a kernel has time to hide that wait. While it works on one
// row, this fetches those that are read and written next. A core can await only a dozen cache lines
// and stalls on the next, so they come a few at a time.
#pragma once

#include "core/pixel/chroma_axis.h"

namespace hdrcast::pixel {

class Prefetcher {
 public:
  static constexpr std::ptrdiff_t cache_line = 64;
  // What reading and writing a granule of 10-bit 4:2:0 pixels moves.
  static constexpr std::ptrdiff_t bite = 3 * cache_line;

  // The rows of one plane, as far as they cover the picture.
  struct Plane {
    Plane() = default;
    template <class Byte>
    Plane(const BasicFrame<Byte>& frame, int plane) {
      const LayoutInfo& info = frame.info();
      if (plane >= info.planes()) return;
      const std::ptrdiff_t start = info.row_bytes(plane, frame.left);
      const int shift = info.y_shift(info.first_component_in(plane));
      first = frame.row(plane, 0) + start;
      stride = frame.planes[plane].stride;
      rows = (frame.top + frame.height + shift) >> shift;
      bites = (info.row_bytes(plane, frame.left + frame.width) - start + bite - 1) / bite;
    }

    const std::uint8_t* first = nullptr;
    std::ptrdiff_t stride = 0;
    int rows = 0;
    std::size_t bites = 0;
  };

  // Up to six rows, each counted from the start of its plane. It may lie past the end.
  void add(const Plane& plane, int row) {
    if (row >= plane.rows || plane.bites == 0) return;
    rows_[added_++] = {plane.first + row * plane.stride, plane.bites};
    queued_ += plane.bites;
  }

  [[nodiscard]] std::size_t bites_left() const { return left_ + queued_; }

  void fetch_bite() {
    if (left_ == 0 && !take_row()) return;
    for (std::ptrdiff_t at = 0; at < bite; at += cache_line) {
      __builtin_prefetch(next_ + at, 0, 2);
    }
    next_ += bite;
    --left_;
  }

  void fetch(std::size_t bites) {
    for (; bites > 0; --bites) fetch_bite();
  }

 private:
  struct Row {
    const std::uint8_t* start;
    std::size_t bites;
  };

  bool take_row() {
    if (taken_ == added_) return false;
    next_ = rows_[taken_].start;
    left_ = rows_[taken_++].bites;
    queued_ -= left_;
    return true;
  }

  const std::uint8_t* next_ = nullptr;
  std::size_t left_ = 0;    // Bites of the row in hand,
  std::size_t queued_ = 0;  // and of those after it.
  int taken_ = 0;
  int added_ = 0;
  std::array<Row, 6> rows_{};
};

// The rows of a frame that are so many ahead in their field.
class Lookahead {
 public:
  // Chroma of half the height is fetched only beside luma rows of this parity.
  template <class Byte>
  Lookahead(const BasicFrame<Byte>& frame, const ChromaAxis& axis, int rows, int halved_rows,
            int parity)
      : axis_(axis),
        rows_(rows),
        halved_rows_(halved_rows),
        parity_(parity),
        planes_{{{frame, 0}, {frame, 1}, {frame, 2}}} {}

  void add_rows_after(int y, Prefetcher& prefetcher) const {
    const int at = axis_.start + y;
    const int row = at + rows_ * axis_.fields;
    prefetcher.add(planes_[0], row);
    if (axis_.halved && axis_.in_field(at) % 2 != parity_) return;
    const int halved = (axis_.in_field(at) / 2 + halved_rows_) * axis_.fields + axis_.field_of(at);
    for (const int plane : {1, 2}) prefetcher.add(planes_[plane], axis_.halved ? halved : row);
  }

 private:
  ChromaAxis axis_;
  int rows_;
  int halved_rows_;
  int parity_;
  std::array<Prefetcher::Plane, 3> planes_;
};

}  // namespace hdrcast::pixel
