// The steps of sites.h along a row. Each fast back end has a version of each, with the same
// integers. All but the first work on our own rows, and may touch a strip granule past either end.
#pragma once

#include "core/pixel/prefetcher.h"
#include "core/pixel/sites.h"

namespace hdrcast::pixel {

// The samples of a row's even pixels and of its odd ones, so that both line up with the sites.
struct Pairs {
  std::int16_t* even = nullptr;
  std::int16_t* odd = nullptr;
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

// Rows of luma, with weights of at most 4.
struct LumaFilter {
  std::array<Pairs, 3> rows;
  std::array<int, 3> weights;
  bool cosited;
};

// From samples with so many fractional bits to whole ones: each offset in turn, and a shift.
struct Rounding {
  std::array<std::int16_t, 8> offsets;
  int bits;
};

// G for every code. A multiple of 64 entries, aligned as a strip is.
using Greys = std::span<const std::int16_t>;

struct LumaMapping {
  Greys greys;
  // The offsets of the two rows of sites around the pixels, with the further one's weight.
  const std::int16_t* near;
  const std::int16_t* far;
  int far_weight;
  Widening widening;
  CodeRange limits;  // With the fractional bits.
  Rounding rounding;
};

struct SiteSteps {
  // It can read a frame, and keeps within the row. Words above `top` count as that.
  void (*split_luma)(Pairs out, const std::int16_t* in, int top, int pairs);
  // The codes have so many bits more than 10.
  void (*find_sites)(SourceSites sites, const LumaFilter& luma, ChromaRows chroma,
                     const DetailWeights& weights, int extra_bits, int count);
  // The middle row, plus an eighth of its differences from its four neighbours, within the range.
  void (*sharpen)(std::int16_t* out, ThreeRows<std::int16_t> in, CodeRange range, int count);
  // luma - G(mean)
  void (*subtract_greys)(std::int16_t* out, const std::int16_t* luma, const std::int16_t* mean,
                         Greys greys, int count);
  // To codes around the range's middle.
  void (*round_chroma)(std::int16_t* out, const std::int16_t* in, const Rounding& rounding,
                       CodeRange range, int count);
  // A flag for each block of so many sites: not 0 if it has detail.
  void (*find_detail)(std::uint8_t* blocks, Pairs luma, SourceSites near, SourceSites far, bool cosited, int count);
  // Step 4, to codes in the order of the pixels. Meanwhile it fetches ahead.
  void (*map_luma)(std::int16_t* out, Pairs luma, const LumaMapping& mapping, int count,
                   Prefetcher& ahead);
};

const SiteSteps& orc_site_steps();
const SiteSteps& highway_site_steps();

}  // namespace hdrcast::pixel
