// Step 5 of sites.h: gathers the blocks of a row that have detail into strips, and maps each pixel.
#pragma once

#include "core/pixel/kernel.h"
#include "core/pixel/site_steps.h"

namespace hdrcast::pixel {

struct DetailedRow {
  std::span<const std::uint8_t> blocks;  // Not 0 for those with detail.
  LumaPairs luma;
  const SourceSites* near;
  const SourceSites* far;
  int far_weight;
  Widening widening;
  int frame_row;
  Rounding rounding;
  CodeRange range;
};

// Replaces the codes of those blocks.
void map_detail(const DetailedRow& row, const Kernel& kernel, std::int16_t* codes,
                Prefetcher& ahead);

}  // namespace hdrcast::pixel
