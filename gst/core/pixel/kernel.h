// A kernel is a plan made ready for one back end. It maps strips of 4:4:4 pixels, short enough to
// stay in the first-level cache from one pass to the next.
#pragma once

#include <functional>
#include <string>

#include "core/plan/reference.h"

namespace hdrcast::pixel {

class Prefetcher;

inline constexpr std::size_t strip_capacity = 512;
// A strip's size is a multiple of this, so that no vector loop needs a tail.
inline constexpr std::size_t strip_granule = 32;
inline constexpr std::size_t strip_alignment = 64;

// Where the pixels of a strip lie in a row of the frame.
struct Places {
  static constexpr int piece = 8;

  plan::Place first;
  int step = 1;                  // From one pixel's column to the next's.
  const int* columns = nullptr;  // If the strip is made of pieces, where each of them starts.

  [[nodiscard]] plan::Place at(int i) const {
    return {columns ? columns[i / piece] + i % piece * step : first.x + i * step, first.y};
  }
};

// Mapped in place, from samples as in plan::Pixel to the plan's output codes. Luma comes out with
// the fractional bits that the operations ask for; chroma stays centred on 0, with its own.
struct Strip {
  std::int16_t* y;
  std::int16_t* cb;
  std::int16_t* cr;
  std::size_t size;
  Places places;
  Prefetcher* ahead = nullptr;  // A kernel may fetch a bite for each granule, spread over its work.
};

// For any plan: mapped in place from the input's components to the output's, as colour::Signal
// scales them. Either may lie outside its range. Sizes and alignment are those of a Strip.
struct DeepStrip {
  std::array<float*, 3> components;
  std::size_t size;
  Places places;
  Prefetcher* ahead = nullptr;
};

// Deliberately left uninitialised: every pass writes before the next one reads.
template <class T, std::size_t per_pixel = 1>
struct alignas(strip_alignment) StripBuffer : std::array<T, per_pixel * strip_capacity> {};

template <class StripType>
struct BasicKernel {
  std::string name;
  std::function<void(const StripType&)> run;  // Any number of threads may call it at once.
};

using Kernel = BasicKernel<Strip>;
using DeepKernel = BasicKernel<DeepStrip>;

}  // namespace hdrcast::pixel
