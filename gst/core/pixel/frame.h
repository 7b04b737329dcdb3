// A picture in memory that someone else owns.
#pragma once

#include "core/pixel/layout.h"

namespace hdrcast::pixel {

// Whether a chroma sample lies on the first of its two luma samples, or between them. The default
// is MPEG-2's. BT.2100 has both true.
struct Siting {
  bool left = true;
  bool top = false;

  bool operator==(const Siting&) const = default;
};

// A field alone has half the rows of its frame.
enum class Scan : std::uint8_t { progressive, interleaved, top_field, bottom_field };

constexpr bool is_field(Scan scan) { return scan == Scan::top_field || scan == Scan::bottom_field; }

template <class Byte>
struct BasicFrame {
  struct Plane {
    Byte* data = nullptr;
    std::ptrdiff_t stride = 0;  // In bytes.

    // A frame can start anywhere, and have any stride.
    [[nodiscard]] bool aligns_words() const {
      return (reinterpret_cast<std::uintptr_t>(data) | stride) % 2 == 0;
    }
  };

  Layout layout = Layout::i420_10;
  int width = 0;
  int height = 0;
  std::array<Plane, 3> planes{};
  Siting siting;
  Scan scan = Scan::progressive;
  // Where the picture starts in the planes. The renderer takes a crop only on its source.
  int left = 0;
  int top = 0;
  // Interleaved 4:2:0 of 4n + 2 rows has no chroma for its last row, unless the planes hold more.
  bool extra_chroma_row = false;

  [[nodiscard]] const LayoutInfo& info() const { return info_of(layout); }

  // The samples of a component that cover the picture.
  [[nodiscard]] int columns(int component) const {
    const int shift = info().x_shift(component);
    return ((left + width + shift) >> shift) - (left >> shift);
  }
  [[nodiscard]] int rows(int component) const {
    const int shift = info().y_shift(component);
    return ((top + height + shift) >> shift) - (top >> shift) + (extra_chroma_row ? shift : 0);
  }
  [[nodiscard]] int chroma_width() const { return columns(1); }
  [[nodiscard]] int chroma_height() const { return rows(1); }

  // Counted from the start of the plane, whatever the crop.
  [[nodiscard]] Byte* row(std::size_t plane, int y) const {
    return planes[plane].data + y * planes[plane].stride;
  }

  // Which row of the whole frame a row of the picture is.
  [[nodiscard]] int frame_row(int y) const {
    return is_field(scan) ? 2 * y + (scan == Scan::bottom_field ? 1 : 0) : y;
  }

  // The rectangle must lie inside the picture.
  [[nodiscard]] BasicFrame cropped(int x, int y, int new_width, int new_height) const {
    return {layout, new_width, new_height, planes, siting, scan, left + x, top + y};
  }
};

using SourceFrame = BasicFrame<const std::uint8_t>;
using TargetFrame = BasicFrame<std::uint8_t>;

// Rows of the picture. It begins at a multiple of the granule, so that no row of chroma is shared.
struct Band {
  static constexpr int granule = 4;

  int begin = 0;
  int end = 0;
};

}  // namespace hdrcast::pixel
