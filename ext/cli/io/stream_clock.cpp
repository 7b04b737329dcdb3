#include "cli/io/stream_clock.h"

namespace hdrcast::io {
namespace {

using namespace std::chrono_literals;

constexpr Duration rounding = 1ms;  // Matroska's usual tick.
// More than reordering or an uneven rate explains.
constexpr Duration leap = 1s;

}  // namespace

Duration StreamClock::lateness(Duration pts) const {
  return time_sum(time_sum(pts, shift_.value_or(Duration())), -end_);
}

bool StreamClock::is_surprise(const Reading& reading) const {
  return shift_ && reading.pts && abs(lateness(*reading.pts)) > leap;
}

bool StreamClock::starts_anew(const Reading& reading, Duration late) const {
  if (!shift_) return true;
  if (late > leap) {
    return reading.time_base > time_base_ || (reading.is_broadcast && late > longest_gap);
  }
  // After a loss, pictures that were decoded earlier can come out too late.
  const bool goes_back = reading.sample > latest_sample_ && time_sum(end_, late) <= last_;
  return goes_back && (reading.entry_point || reading.time_base > time_base_ || late < -leap);
}

Duration StreamClock::time_of(const Reading& reading, const Reading* next) {
  const bool is_stray = is_surprise(reading) && next && next->pts && !is_surprise(*next);
  Duration time = end_;
  if (reading.pts && !is_stray) {
    const Duration late = lateness(*reading.pts);
    if (starts_anew(reading, late)) {
      shift_ = time_sum(end_, -*reading.pts);
    } else if (abs(late) > rounding) {
      time = std::max(last_, time_sum(end_, late));
    }
    time_base_ = std::max(time_base_, reading.time_base);
  }
  latest_sample_ = std::max(latest_sample_, reading.sample);
  last_ = time;
  end_ = time_sum(time, reading.duration);
  return time;
}

}  // namespace hdrcast::io
