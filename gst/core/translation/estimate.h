// Each format states a few statistics of maxRGB, and no two state the same. The others are
// estimated from a bell curve over the PQ signal, cut off at the minimum and the maximum.
#pragma once

#include "core/analysis/analyzer.h"

namespace hdrcast::translation {

// PQ signals, as in analysis::Levels. At least one of the means is known.
struct Clues {
  double minimum = 0;
  double maximum = 1;
  std::optional<double> mean;
  std::optional<double> linear_mean;
  std::optional<double> spread;
  std::optional<double> deviation;
  std::optional<double> highlights;
};

analysis::Portrait portrait_from(const Clues& clues);

}  // namespace hdrcast::translation
