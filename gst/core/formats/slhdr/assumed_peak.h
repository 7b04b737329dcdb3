// The mastering peak to signal for PQ that states none.
#pragma once

#include "core/analysis/statistics.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {

// Light above the signalled peak is lost, so it covers MaxCLL and all that the pictures have shown.
// Each new peak moves the SDR picture, so it rises in a few large steps, and never falls.
class AssumedPeak {
 public:
  // In cd/m², a multiple of 50.
  double follow(const std::optional<metadata::ContentLightLevel>& stated,
                const analysis::Statistics& picture);

 private:
  double peak_ = assumed_hdr_peak;
};

}  // namespace hdrcast::slhdr
