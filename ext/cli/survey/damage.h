// Where a stream is damaged, and what that has cost.
#pragma once

#include "cli/survey/outages.h"

namespace hdrcast::survey {

struct Damage {
  static constexpr std::size_t max_spans = 100;
  static constexpr std::size_t max_outages = 10000;

  // Pictures with faults, each within a second of the one before.
  struct Span {
    std::uint64_t first_frame = 0;
    std::uint64_t last_frame = 0;
    Duration start{};
  };

  // Both in display order.
  void add(const io::Picture& picture);
  void add(const Outage& outage);

  // The one that has damaged this frame, or null.
  [[nodiscard]] const Outage* outage_at(std::uint64_t frame) const;
  // Its pixels may not be those that were sent.
  [[nodiscard]] bool spoils(const io::Picture& picture) const;

  std::uint64_t pictures = 0;  // With a fault of their own, or of a lost one before them.
  std::uint64_t lost = 0;      // Coded pictures that have a fault and cannot be shown.
  std::uint64_t span_count = 0;
  std::vector<Span> spans;  // The first max_spans of them.
  Duration last_time{};
  std::vector<Outage> outages;  // The last of max_outages takes in all that follow.
};

// A few sentences, or none. `shown` counts all pictures that can be shown.
std::string describe(const Damage& damage, std::uint64_t shown);
// A sentence on each of the first outages, and one that counts the others.
std::vector<std::string> describe(std::span<const Outage> outages);

}  // namespace hdrcast::survey
