// How much of the stream has gone by. It never goes back, and it steps over splices.
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

// program_clock_reference_base (H.222.0 2.4.3.4), whose 90 kHz are fine enough.
std::optional<Time> pcr_of(const Packet& packet);

// Follows the PCR and the timestamps of the delivery, whichever has run further. With neither, it
// takes the stream to have 200 Mb/s.
class Clock {
 public:
  void read(const Packet& packet);
  void read_timestamp(Time timestamp) { delivery_.follow(timestamp); }

  [[nodiscard]] Time now() const;
  // Whether the PCRs have ever shown the rate not to be constant.
  [[nodiscard]] bool rate_varies() const { return rate_varies_; }
  // Whether they have shown it to be constant so far.
  [[nodiscard]] bool rate_is_constant() const { return rate_compared_ && !rate_varies_; }
  // Whether of late they have mostly been exactly where a constant rate puts them.
  [[nodiscard]] bool rate_is_steady() const { return steadiness_ > 0; }

 private:
  struct Timebase {
    void follow(Time reading);

    std::optional<Time> last;
    Time elapsed{};
  };

  void compare_rate(Time step);

  Timebase pcr_;
  Timebase delivery_;
  Pid pcr_pid_ = no_pid;
  int foreign_pcrs_ = 0;      // Since the last one on that PID.
  std::int64_t packets_ = 0;  // Likewise.
  Time unclocked_{};
  Time packet_time_{};              // Between the last two PCRs.
  std::int64_t timed_packets_ = 0;  // Likewise.
  int steadiness_ = 0;
  bool rate_compared_ = false;
  bool rate_varies_ = false;
};

}  // namespace hdrcast::ts
