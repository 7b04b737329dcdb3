// Where each byte of a file goes when some of its parts change their size.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>

namespace hdrcast::mp4 {

class Shifts {
 public:
  // The part that ends at `end` changes its size. Parts come in the order of the file.
  void add(std::uint64_t end, std::uint64_t old_size, std::uint64_t new_size) {
    if (new_size == old_size) return;
    steps_.push_back({end, (steps_.empty() ? 0 : steps_.back().shift) + new_size - old_size});
  }
  // Those of parts that come later in the file.
  void append(const Shifts& later) {
    const std::uint64_t before = steps_.empty() ? 0 : steps_.back().shift;
    for (const Step& step : later.steps_) steps_.push_back({step.end, before + step.shift});
  }
  void forget_after(std::uint64_t offset) { steps_.erase(first_after(offset), steps_.end()); }

  // Modulo 2^64.
  [[nodiscard]] std::uint64_t at(std::uint64_t offset) const {
    const auto next = first_after(offset);
    return next == steps_.begin() ? 0 : std::prev(next)->shift;
  }
  [[nodiscard]] bool empty() const { return steps_.empty(); }
  bool operator==(const Shifts&) const = default;

 private:
  struct Step {
    std::uint64_t end;
    std::uint64_t shift;  // Of all that follows.

    bool operator==(const Step&) const = default;
  };

  [[nodiscard]] std::deque<Step>::const_iterator first_after(std::uint64_t offset) const {
    return std::ranges::upper_bound(steps_, offset, {}, &Step::end);
  }

  std::deque<Step> steps_;  // It grows without a second copy.
};

struct Relocation {
  [[nodiscard]] std::uint64_t moved(std::uint64_t offset) const {
    return offset + samples.at(offset) + boxes.at(offset);
  }
  // The new length of a run of bytes. One that runs backwards is negative, modulo 2^64.
  [[nodiscard]] std::uint64_t resized(std::uint64_t offset, std::uint64_t size) const {
    return moved(offset + size) - moved(offset);
  }

  Shifts samples;
  Shifts boxes;
};

}  // namespace hdrcast::mp4
