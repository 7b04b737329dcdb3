// The steps of sites.h along a row. Each fast back end has a version of each, with the same
// integers. They work on whole strip granules of sites. Our own rows have a sample more at each
// end.
//
// A row of 2160p does not stay in the first-level cache, so each step does as much as it can, and
// reads and writes the frame itself where that is possible.
#pragma once

#include "core/pixel/kernel.h"
#include "core/pixel/prefetcher.h"
#include "core/pixel/sites.h"

namespace hdrcast::pixel {

// How the words of a row hold its luma: shifted up so far. Codes above the top count as that.
struct LumaWords {
  int shift = 0;
  int top = 1023;

  [[nodiscard]] int code_of(std::int16_t word) const {
    return std::min(static_cast<std::uint16_t>(word) >> shift, top);
  }
};

// Cb and Cr of a row of sites, centred on 0.
using ChromaRows = std::array<std::int16_t*, 2>;

struct SourceSites {
  std::int16_t* mean = nullptr;
  // Unsigned, and scaled so that its product with a distance is 2^16 at twice the threshold.
  std::int16_t* strength = nullptr;
};

inline constexpr int strength_bits = 5;
static_assert(2 * sites::detail_threshold << strength_bits == 1 << 16);

// For up to a strip of sites.
struct SiteSearch {
  ThreeRows<std::int16_t> luma;
  std::array<int, 3> weights;
  LumaWords words;
  int before;  // The weighed sum of the pixels before the first.
  bool cosited;
  ChromaRows chroma;
  const DetailWeights* detail_weights;
  int extra_bits;  // The codes have so many more than 10.
};

// From samples with so many fractional bits to whole ones: each offset in turn, and a shift.
struct Rounding {
  std::array<std::int16_t, 8> offsets;
  int bits;
};

// G for every code. A multiple of 64 entries, aligned as a strip is.
using Greys = std::span<const std::int16_t>;

// A row of luma, between two rows of sites.
struct PixelRow {
  const std::int16_t* luma;
  LumaWords words;
  SourceSites near;
  SourceSites far;
  bool midway;  // Between those two.
  bool cosited;
};

struct LumaMapping {
  Greys greys;
  // The offsets of the two rows of sites, with the further one's weight.
  const std::int16_t* near;
  const std::int16_t* far;
  int far_weight;
  CodeRange limits;  // With the fractional bits.
  Rounding rounding;
  std::int16_t* out;
  int out_shift;
  Prefetcher* ahead;
};

struct SiteSteps {
  // Step 1. It also fills the strip, for step 2.
  void (*find_sites)(SourceSites sites, const Strip& strip, const SiteSearch& search);
  // Step 3: luma - G(mean)
  void (*subtract_greys)(std::int16_t* out, const std::int16_t* luma, const std::int16_t* mean,
                         Greys greys, int count);
  // To codes around the range's middle.
  void (*round_chroma)(std::int16_t* out, const std::int16_t* in, const Rounding& rounding,
                       CodeRange range, int count);
  // Gives each block a flag that is not 0 if it has detail. With a mapping, it also does step 4.
  void (*map_luma)(std::uint8_t* blocks, const PixelRow& row, const LumaMapping* mapping,
                   int count);
};

const SiteSteps& orc_site_steps();
const SiteSteps& highway_site_steps();

}  // namespace hdrcast::pixel
