#include "containers/ts/relay/delay.h"

#include <algorithm>

namespace hdrcast::ts::relay {
namespace {

constexpr std::chrono::milliseconds decoding{80};
// Beyond these, the times of a stream are wrong.
constexpr std::chrono::seconds deepest_reordering{1};
constexpr std::size_t most_unshown = 32;

}  // namespace

void DelayGauge::add(const Stamps& stamps, Time first, Time last) {
  if (stamps.pts - stamps.dts > deepest_reordering) return;
  reordering_ = std::max(reordering_, stamps.pts - stamps.dts);
  unshown_.push_back({stamps.pts, first});
  std::erase_if(unshown_, [&](const Unshown& picture) {
    if (picture.pts - stamps.dts > deepest_reordering) return true;
    if (picture.pts <= stamps.dts) longest_wait_ = std::max(longest_wait_, last - picture.arrival);
    return picture.pts <= stamps.dts;
  });
  if (unshown_.size() > most_unshown) unshown_.pop_front();
}

Time DelayGauge::need(Time now, std::optional<Time> unfinished) const {
  const Time oldest = unshown_.empty() ? unfinished.value_or(now) : unshown_.front().arrival;
  const Time transmission = std::max(longest_wait_, now - oldest) - reordering_;
  // With half as much again, for a larger picture than has been seen.
  return reordering_ + std::max<Time>(least, transmission * 3 / 2 + decoding);
}

}  // namespace hdrcast::ts::relay
