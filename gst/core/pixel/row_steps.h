// The steps along a row, before and after a kernel. The orc back end has a version of each. The
// highway back end brings its own, since Orc 0.4.33 stops at 128-bit vectors; the integers are the
// same.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/pixel/chroma_axis.h"

namespace hdrcast::pixel {

template <class Sample>
using ThreeRows = std::array<const Sample*, 3>;

// (min(word + bias, top) - zero) * unit, where the sum wraps at 16 bits, to make signed words fit.
struct WordScale {
  int top;
  float zero;
  float unit;
  int bias = 0;
};

// Both ends are inside.
struct CodeRange {
  int lowest;
  int highest;

  [[nodiscard]] int middle() const { return (lowest + highest + 1) / 2; }
  [[nodiscard]] CodeRange with_fraction(int bits) const {
    return {lowest << bits, highest << bits};
  }
};

// BT.2100 table 9, note 9c: interfaces keep the ends of narrow range for their timing.
constexpr CodeRange usable_codes(int depth, bool whole) {
  const int reserved = whole ? 0 : 1 << (depth - 8);
  return {reserved, (1 << depth) - 1 - reserved};
}

// A step that makes as many samples as it takes can do so in place.
struct RowSteps {
  // ---- These can read a frame: they keep within the row. Words that they read must be aligned as
  // such.

  // Words above 1023 count as 1023 in these two.
  // y + round(y * excess / 2^18), where y is the code above black, limited to the span.
  void (*expand_luma)(std::int16_t* out, const std::int16_t* in, int black, int span, int excess,
                      int count);
  // c + round(c * excess / 2^17), where c is the code less 512, limited to 10 bits.
  void (*centre_chroma)(std::int16_t* out, const std::int16_t* in, int excess, int count);
  // From and to words that have 10 bits in their high end. `in` may be spoilt on the way out.
  void (*unpack_high)(std::int16_t* out, const void* in, int count);
  void (*pack_high)(void* out, std::int16_t* in, int count);
  void (*to_floats)(float* out, const std::int16_t* in, WordScale scale, int count);
  // Deals `count` words to each of two to four rows in turn. For two, `in` must be our own.
  void (*split)(std::span<std::int16_t* const> out, const std::int16_t* in, int count);
  void (*unpack_v210)(std::span<std::int16_t* const> out, const std::uint8_t* in, int groups);
  void (*pack_v210)(std::uint8_t* out, std::span<std::int16_t* const> in, int groups);

  // ---- These work on our own rows, and may touch a strip granule past either end.

  void (*merge)(std::int16_t* out, std::span<std::int16_t* const> in, int count);
  // The sum by weights in eighths, which gives it three fractional bits.
  void (*blend)(std::int16_t* out, const std::int16_t* near, const std::int16_t* far,
                int far_weight, int count);
  // From `count` samples and one more at each end, to twice as many. Halves round up.
  void (*widen)(std::int16_t* out, const std::int16_t* in, Widening widening, int count);
  // To `count` samples by [1 2 1], or else [0 2 2], which gives them two more fractional bits.
  void (*narrow)(std::int16_t* out, const std::int16_t* in, bool cosited, int count);
  // From chroma with fractional bits to codes around the range's middle: the mean by weights in
  // eighths.
  void (*round_chroma)(std::int16_t* out, ThreeRows<std::int16_t> in, std::array<int, 3> weights,
                       int bits, CodeRange range, int count);

  // As widen and narrow, with no gain.
  void (*widen_floats)(float* out, const float* in, Widening widening, int count);
  void (*narrow_floats)(float* out, const float* in, bool cosited, int count);
  void (*mix)(float* out, ThreeRows<float> in, std::array<float, 3> weights, int count);
  // in * span plus each offset in turn, rounded down and limited to the range.
  void (*to_codes)(std::int16_t* out, const float* in, float span,
                   const std::array<float, 8>& offsets, CodeRange range, int count);
};

const RowSteps& orc_row_steps();
const RowSteps& highway_row_steps();

}  // namespace hdrcast::pixel
