// How long a live stream must be held, so that a picture's message is made before its first byte
// leaves: the picture must arrive, and so must all that a decoder takes before it shows that one.
#pragma once

#include <deque>

#include "containers/ts/pes.h"

namespace hdrcast::ts::relay {

// When each part of the input came.
class Arrivals {
 public:
  void add(std::uint64_t end, Time time);
  // For what has been forgotten or has yet to come, the nearest that is known.
  [[nodiscard]] Time of(std::uint64_t offset) const;
  void forget_before(std::uint64_t offset);

 private:
  struct Run {
    std::uint64_t end = 0;
    Time time{};
  };

  std::deque<Run> runs_{1};
};

class DelayGauge {
 public:
  // Beyond the reordering, for a stream whose pictures arrive evenly.
  static constexpr std::chrono::milliseconds least{200};

  // A whole picture, in decoding order, with the arrivals of its first and last bytes.
  void add(const Stamps& stamps, Time first, Time last);
  // The start of the picture in hand has come.
  void begin(Time now) { unfinished_ = unfinished_.value_or(now); }
  [[nodiscard]] Time need(Time now) const;

 private:
  struct Unshown {
    Time pts;
    Time arrival;
  };

  std::deque<Unshown> unshown_;
  std::optional<Time> unfinished_;
  Time reordering_{};
  Time longest_wait_{};
};

}  // namespace hdrcast::ts::relay
