// Test bars in the layout of ITU-R BT.2111, with a lane below them for a moving block.
#pragma once

#include "core/base/time.h"
#include "core/drawing/overlay.h"

namespace hdrcast::drawing {

// In cd/m². PQ's bars go no higher than HLG's do on the reference display.
inline constexpr double bars_peak = colour::hlg_reference_peak;

// For PQ, HLG or SDR, in Y'CbCr or R'G'B'.
void draw_bars(const pixel::TargetFrame& frame, const colour::Signal& signal);

// It is at reference white, and crosses the lane and returns in four seconds.
class MovingBlock {
 public:
  MovingBlock(const colour::Signal& signal, int width, int height);

  void draw(const pixel::TargetFrame& frame, Duration time) const;

 private:
  Box start_;
  Overlay overlay_;
};

}  // namespace hdrcast::drawing
