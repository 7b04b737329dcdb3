// The stream's own time, as a player would show it: from 0 at the first picture, and running on
// through lost pictures. Where the timestamps start anew, it goes on from the picture before.
#pragma once

#include <cstdint>
#include <optional>

#include "core/base/time.h"

namespace hdrcast::io {

// In a transport stream, a longer gap is taken for another clock, and a shorter one for an outage.
constexpr Duration longest_gap = std::chrono::minutes(10);

// Of a picture in its stream.
struct Place {
  std::uint64_t frame = 0;
  Duration time{};
};

class StreamClock {
 public:
  // What the container says of a picture.
  struct Reading {
    std::optional<Duration> pts;
    Duration duration{};
    std::uint64_t sample = 0;     // In decoding order.
    std::uint64_t time_base = 0;  // It rises where the container announces a new one.
    bool entry_point = false;
    bool is_broadcast = false;
  };

  // Such a timestamp may be damaged, which only the next one can show.
  [[nodiscard]] bool is_surprise(const Reading& reading) const;
  // In display order. The result never falls. `next` is null at the end, or if there is no need.
  Duration time_of(const Reading& reading, const Reading* next);

 private:
  // How much later it comes than the end of the picture before.
  [[nodiscard]] Duration lateness(Duration pts) const;
  [[nodiscard]] bool starts_anew(const Reading& reading, Duration late) const;

  std::optional<Duration> shift_;  // From a timestamp to its time.
  Duration last_{};
  Duration end_{};
  std::uint64_t latest_sample_ = 0;
  std::uint64_t time_base_ = 0;
};

}  // namespace hdrcast::io
