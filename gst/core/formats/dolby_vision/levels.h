// The levels that an RPU has beyond ST 2094-10's five.
#pragma once

#include "core/dm/blocks.h"

namespace hdrcast::dolby_vision {

inline constexpr int static_level = 6;     // The mastering display and the light level.
inline constexpr int new_trim_level = 8;   // The trims of CM v4.0.
inline constexpr int version_level = 254;  // The second list must have it.

// A block has as many of its level's fields as fit its length. Other levels are bytes.
void walk_further_level(syntax::Walker& w, dm::UnknownBlock& block);

// One of each level, with all its fields, and one of a level that is not known.
std::vector<dm::Block> longest_blocks();

}  // namespace hdrcast::dolby_vision
