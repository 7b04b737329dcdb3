// How long a live stream must be held, so that a picture's message is made before its first byte
// leaves: the picture must arrive, and so must all that a decoder takes before it shows that one.
#pragma once

#include <deque>

#include "containers/ts/pes.h"

namespace hdrcast::ts::relay {

class DelayGauge {
 public:
  // Beyond the reordering, for a stream whose pictures arrive evenly.
  static constexpr std::chrono::milliseconds least{200};

  // A whole picture, in decoding order, with the arrivals of its first and last bytes.
  void add(const Stamps& stamps, Time first, Time last);
  // `unfinished` is the arrival of the picture in hand.
  [[nodiscard]] Time need(Time now, std::optional<Time> unfinished) const;

 private:
  struct Unshown {
    Time pts;
    Time arrival;
  };

  std::deque<Unshown> unshown_;
  Time reordering_{};
  Time longest_wait_{};
};

}  // namespace hdrcast::ts::relay
