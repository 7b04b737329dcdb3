// Gives the pictures of a transport stream a running time that never steps back, whatever the
// sender's clock does. Live, it also keeps them due as the PCR says, by the receiver's clock.
#pragma once

#include "containers/ts/pes.h"

namespace hdrcast::ts {

class SenderClock {
 public:
  // How long after its decoding time a live picture may be complete: it ends only where the next
  // one starts, and the network jitters.
  static constexpr std::chrono::milliseconds latency{200};

  struct Arrival {
    Time time{};  // The running time at which the picture's first byte came.
    Time busy{};  // How long the receiver has so far kept its source from reading.
  };

  struct Picture {
    Stamps stamps;
    bool entry_point = false;
    bool reordered = false;  // It is shown before the picture that came before it.
    bool follows_loss = false;
    std::optional<Arrival> arrival;  // Empty unless live.
  };

  struct Timing {
    Time offset{};        // From the picture's stamps to running times.
    bool jumped = false;  // It differs from the last by more than drift.
  };

  // Takes the pictures in decoding order. In a file, the first is decoded at 0.
  Timing follow(const Picture& picture);

 private:
  // Over a few seconds, the picture that came soonest shows how the clocks stand, free of jitter.
  struct Window {
    Arrival start;
    Time least_error = Time::max();
  };

  [[nodiscard]] bool jumps(const Picture& picture, Time step) const;
  void splice(const Picture& picture);
  void follow_arrival(const Stamps& stamps, Arrival arrival, bool jumped);

  bool started_ = false;
  bool has_dts_ = false;
  Time offset_{};
  Time period_ = std::chrono::milliseconds(40);
  std::optional<Time> last_step_;
  Time last_dts_{};  // These two are running times.
  Time latest_pts_{};
  std::optional<Time> lead_;
  Arrival last_arrival_;
  Window window_;
  Time pause_{};  // To be added to the offset at once,
  Time drift_{};  // and little by little.
};

}  // namespace hdrcast::ts
