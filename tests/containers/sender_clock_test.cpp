#include "containers/ts/sender_clock.h"

#include <gtest/gtest.h>

namespace hdrcast::test {
namespace {

using namespace std::chrono_literals;
using ts::Time;

// How much later than at first the pictures are due after a minute, if from the second one on they
// are stamped a second late, and the receiver is busy for this share of the time.
Time delay_after_late_stamps(int busy_percent) {
  ts::SenderClock clock;
  const auto offset_at = [&](Time dts, Time arrival) {
    return clock
        .follow({.stamps = {dts, dts, 100ms}, .arrival = {{arrival, arrival * busy_percent / 100}}})
        .offset;
  };
  const Time first = offset_at(0s, 0s);
  Time last{};
  for (Time dts = 40ms; dts < 60s; dts += 40ms) last = offset_at(dts, dts + 1s);
  return last - first;
}

// With no queue before a sink that waits, the source reads each picture only when the last is due.
TEST(SenderClock, FollowsALateNetworkButNotTheDelayThatItCausesItself) {
  EXPECT_EQ(delay_after_late_stamps(0), 1s);
  EXPECT_EQ(delay_after_late_stamps(95), 0s);
}

}  // namespace
}  // namespace hdrcast::test
