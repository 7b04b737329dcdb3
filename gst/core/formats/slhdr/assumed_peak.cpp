#include "core/formats/slhdr/assumed_peak.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::slhdr {
namespace {

// Those of mastering displays.
constexpr std::array usual_peaks{2000.0, 4000.0, colour::pq_peak};
constexpr double rounding = 1.02;  // Two PQ codes.
// Coding makes the pixels at an edge overshoot, and subsampled chroma their components still more.
constexpr double overshoot = 1.25;

}  // namespace

double AssumedPeak::follow(const std::optional<metadata::ContentLightLevel>& stated,
                           const analysis::Statistics& picture) {
  const double max_cll = stated ? stated->max_content_light_level : 0;
  peak_ = std::clamp(50 * std::ceil(max_cll / 50), peak_, colour::pq_peak);

  const double area = colour::nits_from_pq(picture.max_rgb.percentile(99));
  // A stray pixel must not dim the rest of a programme.
  const double highlights =
      std::max(area, colour::nits_from_pq(picture.luminance.percentile(99.99)));
  if (area > rounding * peak_ || highlights > overshoot * peak_) {
    peak_ = *std::ranges::lower_bound(usual_peaks, highlights / rounding);
  }
  return peak_;
}

}  // namespace hdrcast::slhdr
