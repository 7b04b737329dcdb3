// The two most common jobs, recast for 16-bit lanes, which hold twice as many pixels as floats.
//
// Both work on x = (light / 10 000 cd/m²)^(1/2.4), where a gain is a multiplication and one step of
// Q15 is at most a fifth of a PQ code. A plan that 16 bits cannot hold within one code gets no
// fixed form, and runs in floating point.
#pragma once

#include "core/pixel/passes.h"

namespace hdrcast::pixel::fixed {

inline constexpr const char* kernel_name = "16-bit";

// Rounded, and short of -1 and 1.
std::int16_t q15(double value);

// Between x and the PQ signal.
double pq_from_gamma(double x);
double gamma_from_pq(double signal);

// From R'G'B' in Q15 to the output of a strip. The factors are in Q15.
struct Encoding {
  Encoding(const colour::Signal& output, int luma_bits);

  int red_weight;
  int blue_weight;
  int luma_span;
  int black;
  int cb_scale;
  int cr_scale;
};

// SL-HDR1 with k = 0, from BT.2020 to PQ. A component is luminance + 2 * chroma_gain * d in Q15,
// where d is its row of the matrix times U and V, in Q5.
struct Reconstruction {
  struct Entry {
    std::int16_t luminance;
    std::int16_t chroma_gain;
  };

  static std::optional<Reconstruction> from(const plan::Operations& operations);

  std::vector<Entry> table;
  std::array<int, 4> matrix;  // Q14
  std::array<int, 2> injection;
  Encoding encoding;
};

// A max_rgb tone map from BT.2020 PQ to PQ.
struct ToneMap {
  static constexpr int index_bits = 11;  // Of the largest component.

  struct Entry {
    std::int16_t gain;        // Less 1, in Q15.
    std::int16_t saturation;  // Q15
  };

  static std::optional<ToneMap> from(const plan::Operations& operations);

  std::vector<Entry> table;
  int black;
  // Q15 factors from luma << 5 and chroma << 3 to R'G'B' in Q14.
  int luma_scale;
  std::array<int, 4> matrix;  // Cr to R', Cb to G', Cr to G', Cb to B'.
  Encoding encoding;
};

// Empty if the list has neither form.
Kernel make_orc_kernel(const plan::Operations& operations);

}  // namespace hdrcast::pixel::fixed
