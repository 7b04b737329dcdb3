// Where a stream is damaged, and what that has cost.
#pragma once

#include "cli/io/pictures.h"

namespace hdrcast::survey {

struct Damage {
  static constexpr std::size_t max_spans = 100;

  // Pictures with faults, each within a second of the one before.
  struct Span {
    std::uint64_t first_frame = 0;
    std::uint64_t last_frame = 0;
    Duration start{};
  };

  // In display order. `time` is since the first picture.
  void add(const io::Picture& picture, Duration time);

  std::uint64_t pictures = 0;  // With a fault of their own, or of a lost one before them.
  std::uint64_t lost = 0;      // Coded pictures that have a fault and cannot be shown.
  std::uint64_t span_count = 0;
  std::vector<Span> spans;  // The first max_spans of them.
  Duration last_time{};
};

// A few sentences, or none. `shown` counts all pictures that can be shown.
std::string describe(const Damage& damage, std::uint64_t shown);

}  // namespace hdrcast::survey
