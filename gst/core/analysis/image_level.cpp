#include "core/analysis/image_level.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::analysis {

ImageLevel ImageLevelFilter::follow(const Histogram& max_rgb, bool begins_scene,
                                    Seconds frame_duration) {
  const double mean = max_rgb.mean();
  // The first picture starts from its own values, not from the defaults that notes 1 and 2 allow.
  double alpha = 1;
  if (last_mean_) {
    const double jump = begins_scene ? std::abs(mean - *last_mean_) : 0;
    alpha = std::min(1.0, (jump * 8 + 0.1) * 24 * frame_duration.count());  // Eq. 13 and 16
  }
  last_mean_ = mean;
  mean_ = std::lerp(mean_, mean, alpha);                                    // Eq. 12
  deviation_ = std::lerp(deviation_, max_rgb.standard_deviation(), alpha);  // Eq. 15
  return {code_of(mean_), code_of(deviation_)};                             // Eq. 14 and 17
}

}  // namespace hdrcast::analysis
