// A temporal filter based on TS 103 433-1 C.3.3.
#pragma once

#include <chrono>

#include "core/analysis/scene_cuts.h"
#include "core/formats/slhdr/parameters.h"

namespace hdrcast::slhdr {

// The standard's filter lets one small highlight move the whole picture at once. This one ignores
// small differences, and shortens its steps until the bulk of the picture moves by about a PQ code.
// It keeps up with a fade, and does not follow a flash.
class TemporalFilter {
 public:
  Levels follow(const analysis::Statistics& picture, double hdr_peak, double white_stretch,
                std::chrono::nanoseconds elapsed, const analysis::Change& change = {});

 private:
  std::optional<Levels> levels_;
  Levels unlit_;  // Of the last picture without a flash.
  double hdr_peak_ = 0;
  std::chrono::nanoseconds white_unused_for_{};
};

}  // namespace hdrcast::slhdr
