// Memory for one thread's rows.
#pragma once

#include <algorithm>
#include <vector>

#include "core/pixel/kernel.h"

namespace hdrcast::pixel {

constexpr std::size_t whole_granules(std::size_t samples) {
  return (samples + strip_granule - 1) / strip_granule * strip_granule;
}

// Hands out aligned rows, with room at both ends for edge samples and partial vectors. One that has
// no memory only counts, so whoever takes rows must not touch them while being constructed.
class RowAllocator {
 public:
  explicit RowAllocator(std::byte* memory = nullptr) : memory_(memory) {}

  template <class Sample>
  Sample* take(int samples) {
    if (samples == 0) return nullptr;
    const std::size_t start = used_ + strip_alignment;
    used_ = start + (whole_granules(samples) + 2 * strip_granule) * sizeof(Sample);
    return memory_ ? reinterpret_cast<Sample*>(memory_ + start) : nullptr;
  }

  template <class Sample, std::size_t count>
  std::array<Sample*, count> take(int samples) {
    std::array<Sample*, count> rows{};
    for (Sample*& row : rows) row = take<Sample>(samples);
    return rows;
  }

  [[nodiscard]] std::size_t used() const { return used_; }

 private:
  std::byte* memory_;
  std::size_t used_ = 0;
};

class RowMemory {
 public:
  // Allocates only to grow.
  void reserve(std::size_t bytes) { lines_.resize(std::max(lines_.size(), bytes / sizeof(Line))); }
  [[nodiscard]] RowAllocator allocator() { return RowAllocator(lines_.front().data()); }

 private:
  struct alignas(strip_alignment) Line : std::array<std::byte, strip_alignment> {};

  std::vector<Line> lines_;
};

}  // namespace hdrcast::pixel
