// ST 2094-10 metadata from a picture's levels, by TS 103 572 clause 4.3.
#pragma once

#include "core/analysis/level_filter.h"
#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {

// Level 4, which has a filter of its own: equations 12 to 17.
class ImageLevelFilter {
 public:
  FilteredLevel follow(const analysis::Histogram& max_rgb, bool begins_scene,
                       analysis::Seconds frame_duration);

 private:
  std::optional<double> last_mean_;  // Not filtered.
  double mean_ = 0;
  double deviation_ = 0;
};

// Levels 1, 2, 4 and 5, in that order. Without `bars` there is no level 5.
Data st2094_10_data(const analysis::Levels& levels, std::span<const TrimPass> trims,
                    const FilteredLevel& image_level, const std::optional<analysis::Bars>& bars);

}  // namespace hdrcast::st2094_10
