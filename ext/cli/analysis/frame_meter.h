// Measures decoded frames, as hdr-analyze does.
#pragma once

#include "common/gst_ptr.h"
#include "core/analysis/meter.h"

namespace hdrcast::cli {

class FrameMeter {
 public:
  explicit FrameMeter(analysis::MeterSettings settings = {.threads = 0}) : settings_(settings) {}

  // In display order. Empty for SDR. Throws UsageError for any other frame that is not PQ or HLG.
  std::optional<analysis::Statistics> measure(GstSample* frame);

  // Earlier frames no longer count.
  void forget() { meter_.forget(); }

 private:
  analysis::MeterSettings settings_;
  analysis::Meter meter_;
  bool remarked_ = false;
};

}  // namespace hdrcast::cli
