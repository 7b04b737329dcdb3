// Puts a canvas on video. Like a broadcast keyer, it mixes signals and not light.
#pragma once

#include <memory>

#include "core/drawing/canvas.h"
#include "core/pixel/frame.h"
#include "core/plan/plan.h"

namespace hdrcast::drawing {

// A canvas in the codes of one signal. Make it once, and blend it onto any number of frames.
class Overlay {
 public:
  struct Pixel {
    static constexpr int unit_bits = 15;
    static constexpr std::uint16_t unit = 1 << unit_bits;

    std::array<std::uint16_t, 3> added{};  // The codes times alpha, at the top of 16 bits.
    std::uint16_t kept = unit;             // The picture's share.
  };

  // The frame has the signal's depth, in integer codes. `left` and `top` count in the whole frame,
  // also for a single field, and the overlay is cut at the picture's edges. At multiples of 4, with
  // such a size, no chroma sample is shared with the picture around it.
  void blend_onto(const pixel::TargetFrame& frame, int left, int top) const;

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::span<const Pixel> pixels() const { return pixels_; }

 private:
  friend class Palette;

  int width_ = 0;
  int height_ = 0;
  std::vector<Pixel> pixels_;
};

// An overlay at its place in the whole frame.
struct Layer {
  std::shared_ptr<const Overlay> overlay;
  int left = 0;
  int top = 0;
};

// The codes that show the colours of graphics in one signal.
class Palette {
 public:
  // `white` is in cd/m². HLG is taken on a display of 1000 cd/m², and SDR's own white stands for
  // 203 cd/m², as in BT.2408.
  explicit Palette(const colour::Signal& signal, double white = colour::reference_white);

  // Reuses the overlay's memory.
  void encode(const Canvas& canvas, Overlay& overlay) {
    encode(canvas.pixels(), canvas.width(), overlay);
  }
  // From whole rows, with the colours multiplied by their alpha.
  void encode(std::span<const Colour> pixels, int width, Overlay& overlay);

 private:
  struct Entry {
    Colour colour{.alpha = 0};
    Overlay::Pixel pixel;
  };

  plan::Plan plan_;
  std::vector<Entry> known_;  // By a hash of the colour. Graphics have few.
};

}  // namespace hdrcast::drawing
