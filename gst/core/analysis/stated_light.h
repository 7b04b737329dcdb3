// What a message of any format says about the light of its picture.
#pragma once

#include "core/metadata/message.h"

namespace hdrcast::analysis {

// In cd/m². Most formats give statistics of maxRGB. SL-HDR has none: it gives the HDR luminances
// that SDR black and white stand for, and no average.
struct Light {
  std::optional<double> min;
  std::optional<double> average;
  std::optional<double> max;

  bool operator==(const Light&) const = default;
};

// The light of a 12-bit PQ code.
double nits_of_code(int code);

// `mastering` is the stream's, which an SL-HDR message may rely on.
Light light_of(const metadata::Message& message,
               const std::optional<metadata::MasteringDisplay>& mastering = {});

}  // namespace hdrcast::analysis
