// Profile 8.1 RPUs for an HDR10 picture, as public implementations make them.
#pragma once

#include "core/analysis/analyzer.h"

namespace hdrcast::dolby_vision {

inline constexpr std::size_t most_trims = 8;
inline constexpr int neutral_weight = 2048;  // For ms_weight, which ETSI fixes at -1.

// Levels 1, 4 and 5, and the recipe's trims.
std::vector<dm::Block> blocks_for(const analysis::Portrait& portrait,
                                  const analysis::Recipe& recipe);

// Of levels 1 to 5 for one area. Trims past the most are left out.
metadata::Message message_with(std::vector<dm::Block> blocks,
                               const metadata::StaticMetadata& stated);

}  // namespace hdrcast::dolby_vision
