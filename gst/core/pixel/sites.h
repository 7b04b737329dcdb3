// Mapping colour at the chroma sites, which in 4:2:0 is a quarter of the arithmetic. F is the plan,
// and G(Y) the luma that it gives to a grey.
//
//   1. Luma is filtered down to the sites, as chroma was, and rounded: the site's mean.
//   2. F runs on the mean and the site's chroma. That gives the output's chroma, with no filter.
//   3. The site's offset is F's luma less G(mean).
//   4. A pixel's luma is G(Y), plus the offsets upsampled as chroma is.
//   5. Where fine detail meets strong colour, G has the wrong slope. In a block with such detail F
//      runs on every pixel, with upsampled chroma, and gives its luma.
//   6. There, F of the mean is not the mean of F either. So a site whose pixels were all mapped
//      takes its chroma from them. Up- and downsampling blur it, so it gets back what the same blur
//      takes from step 2's result, up to twice what it takes from the source. Sharper chroma for
//      the pixels would do that too, but makes luma shimmer.
//
// This is what every back end must agree on, and reference_sites.cpp defines the rest. Which blocks
// have detail is decided in integers, so they agree on that exactly.
#pragma once

#include <functional>
#include <span>

#include "core/pixel/job.h"

namespace hdrcast::pixel {

enum class ChromaRate : std::uint8_t { automatic, pixel, site };

// Whether the frames allow the scheme, and the rate asks for it.
bool wants_sites(const Job& job, ChromaRate rate);

namespace sites {

// A block is a part of one row.
inline constexpr int block_sites = 8;
inline constexpr int block_pixels = 2 * block_sites;
constexpr int blocks_in(int width) { return (width + block_pixels - 1) / block_pixels; }

// Luma is mapped to words of so many bits.
inline constexpr int luma_bits = 14;
// Of those, the ones below the output's code.
constexpr int luma_fraction_bits(const colour::Signal& output) { return luma_bits - output.depth; }
// In codes from the middle, at any depth. Two such add up in a word, with their fractional bits.
inline constexpr int largest_chroma = 2047;

// A site's strength is the larger of its |Cb| and |Cr|, times the weight of its mean. A pixel has
// detail if its distance from the mean, times the strength, reaches the threshold. It is also held
// against the next nearest sites across and down: with twice the threshold, unless they are as near
// as its own. All in 10-bit codes.
inline constexpr int detail_threshold = 1024;
inline constexpr int strongest_chroma = 256;  // More counts as these.
inline constexpr int highest_strength = 2047;

// For each 16 codes of luma, from 1 up. Colour moves R', G' and B' away from Y', so where G bends,
// a little of it changes the slope.
DetailWeights weigh_detail(const Job& job);

// From codes as they are read, to twice as much in the output's.
inline int blur_limit_shift(const Job& job) {
  return job.plan->output.depth - depth_read(job.plan->input) + 1;
}

// G is that of this place, if the plan has areas.
plan::Place place_of_greys(const Job& job);
// Sets the flags of a row's blocks that reach into another area, or whose sites do.
void mark_other_areas(const Job& job, int y, std::span<std::uint8_t> blocks);

// A sum of G and an offset is limited to these codes, which F keeps to as well. Where G itself is
// below them, as a sub-black is, it is the lower limit.
CodeRange luma_limits(const Job& job);

// The scheme would be slower than mapping every pixel if most blocks have detail, as in coloured
// noise. So such a picture is mapped by the pixel. It is judged by some of its rows, for which
// `blocks_with_detail` gives the count.
bool is_mostly_detail(const Job& job, const std::function<int(int y)>& blocks_with_detail);

}  // namespace sites
}  // namespace hdrcast::pixel
