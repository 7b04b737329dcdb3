// The mean and deviation of PQ maxRGB, filtered by TS 103 572 equations 12 to 17.
#pragma once

#include "core/analysis/level_filter.h"

namespace hdrcast::analysis {

// In 12-bit codes.
struct ImageLevel {
  int mean = 0;
  int deviation = 0;
};

class ImageLevelFilter {
 public:
  ImageLevel follow(const Histogram& max_rgb, bool begins_scene, Seconds frame_duration);

 private:
  std::optional<double> last_mean_;  // Not filtered.
  double mean_ = 0;
  double deviation_ = 0;
};

}  // namespace hdrcast::analysis
