// Steadies levels over time, since a display's tone curve follows them.
#pragma once

#include <optional>

#include "core/analysis/levels.h"
#include "core/analysis/scene_cuts.h"

namespace hdrcast::analysis {

// A low-pass filter with a speed limit. While the picture stands still, levels creep too slowly
// for the eye to see what a display does about it. The more of the picture moves, the faster they
// may follow. They may also follow once more than a small highlight's area has changed its level.
// A fade is followed with no lag. A flash raises the peaks at once, and moves nothing else.
class LevelFilter {
 public:
  // A scene's first picture passes as it is, and so do all if the time constant is zero.
  Levels follow(const Statistics& picture, const Change& change, Seconds elapsed,
                Seconds time_constant);

 private:
  std::optional<Levels> levels_;
  Levels held_;   // Only its peaks are used.
  Levels unlit_;  // Of the last picture without a flash.
  Statistics::Thumbnail thumbnail_{};
  Histogram last_shift_;  // Of maxRGB, when the picture's levels last shifted.
  double unrest_ = 0;
};

}  // namespace hdrcast::analysis
