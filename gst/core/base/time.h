// The times that a stream states, which damage can make centuries long.
#pragma once

#include <algorithm>
#include <chrono>

namespace hdrcast {

using Duration = std::chrono::nanoseconds;

// Each term and the result are held within 146 years of zero, where no sum can overflow.
constexpr Duration time_sum(Duration a, Duration b) {
  constexpr auto longest = Duration::max() / 2;
  const auto held = [=](Duration time) { return std::clamp(time, -longest, longest); };
  return held(held(a) + held(b));
}

}  // namespace hdrcast
