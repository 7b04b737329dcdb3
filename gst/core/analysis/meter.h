// Measures the pictures of a stream.
#pragma once

#include "core/analysis/bars.h"
#include "core/analysis/gauge.h"
#include "core/analysis/statistics.h"

namespace hdrcast::analysis {

struct MeterSettings {
  bool exact = false;  // Every pixel, instead of a fixed grid of about 960 by 540.
  bool detect_bars = true;
  pixel::Backend backend = pixel::Backend::automatic;
  int threads = 1;      // 0: one for each core. The statistics do not depend on it.
  bool coarse = false;  // Below 2160p, a grid down to about 480 by 270.
};

class Meter {
 public:
  // Pictures come in display order, since bars are followed from one to the next. The frame has
  // the depth of the source's signal.
  Statistics measure(const pixel::SourceFrame& frame, const SourceLight& source,
                     const MeterSettings& settings);

  // Earlier pictures no longer count.
  void forget() { fields_ = {}; }

 private:
  struct Field {
    BarDetector detector;
    std::optional<Bars> bars;  // In its own rows.
  };

  [[nodiscard]] Bars in_frame(Bars field) const;
  void prepare(const pixel::SourceFrame& frame, const SourceLight& source,
               const MeterSettings& settings);

  SourceLight source_;
  pixel::Backend backend_ = pixel::Backend::automatic;
  Gauge gauge_;
  std::array<int, 2> size_{};
  std::array<Field, 2> fields_;  // Whole frames use the first.
  int wanted_workers_ = 0;
  std::unique_ptr<pixel::Workers> workers_;
};

}  // namespace hdrcast::analysis
