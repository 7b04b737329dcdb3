// The blocks of display management metadata (TS 103 572 table 3), which two formats share.
#pragma once

#include <span>
#include <variant>

#include "core/base/bits.h"
#include "core/base/walker.h"
#include "core/metadata/scaling.h"

namespace hdrcast::dm {

// Level 1.
struct ContentRange {
  int min_pq = 0;
  int max_pq = 0;
  int avg_pq = 0;
};

// Level 2.
struct TrimPass {
  int target_max_pq = 0;
  int trim_slope = 2048;
  int trim_offset = 2048;
  int trim_power = 2048;
  int trim_chroma_weight = 2048;
  int trim_saturation_gain = 2048;
  int ms_weight = -1;
};

// Level 3.
struct ContentRangeOffsets {
  int min_pq_offset = 2048;
  int max_pq_offset = 2048;
  int avg_pq_offset = 2048;
};

// Level 4.
struct FilteredLevel {
  int tf_pq_mean = 0;
  int tf_pq_stdev = 0;
};

// Level 5.
struct ActiveArea {
  int left_offset = 0;
  int right_offset = 0;
  int top_offset = 0;
  int bottom_offset = 0;

  [[nodiscard]] bool leaves_pixels_of(int width, int height) const {
    return left_offset + right_offset < width && top_offset + bottom_offset < height;
  }
};

// Any other level, kept as it came.
struct UnknownBlock {
  int level = 0;
  Bytes payload;
};

// The index of a known block is its level.
using Block = std::variant<UnknownBlock, ContentRange, TrimPass, ContentRangeOffsets, FilteredLevel,
                           ActiveArea>;

int level_of(const Block& block);

// The first of its level, or null.
template <class Level>
const Level* find(std::span<const Block> blocks) {
  for (const Block& block : blocks) {
    if (const auto* found = std::get_if<Level>(&block)) return found;
  }
  return nullptr;
}

void walk_bytes(syntax::Walker& w, UnknownBlock& block);
// `walk_other` gets a block of a further level, whose payload has its length already.
void walk_block(syntax::Walker& w, Block& block,
                void (*walk_other)(syntax::Walker&, UnknownBlock&) = walk_bytes);

// False if there are none.
bool scale_areas(std::span<Block> blocks, const metadata::Scaling& scaling);

}  // namespace hdrcast::dm
