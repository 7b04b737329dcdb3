#include "containers/ts/relay/delay.h"

#include <algorithm>

namespace hdrcast::ts::relay {
namespace {

constexpr std::chrono::milliseconds decoding{80};
// Beyond these, the times of a stream are wrong.
constexpr std::chrono::seconds deepest_reordering{1};
constexpr std::size_t most_unshown = 32;

}  // namespace

void Arrivals::add(std::uint64_t end, Time time) {
  if (runs_.back().time != time) runs_.emplace_back();
  runs_.back() = {end, time};
}

Time Arrivals::of(std::uint64_t offset) const {
  const auto found = std::ranges::upper_bound(runs_, offset, {}, &Run::end);
  return (found == runs_.end() ? runs_.back() : *found).time;
}

void Arrivals::forget_before(std::uint64_t offset) {
  while (runs_.size() > 1 && runs_.front().end <= offset) runs_.pop_front();
}

void DelayGauge::add(const Stamps& stamps, Time first, Time last) {
  unfinished_ = last;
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

Time DelayGauge::need(Time now) const {
  const Time oldest = unshown_.empty() ? unfinished_.value_or(now) : unshown_.front().arrival;
  const Time transmission = std::max(longest_wait_, now - oldest) - reordering_;
  // With half as much again, for a larger picture than has been seen.
  return reordering_ + std::max<Time>(least, transmission * 3 / 2 + decoding);
}

}  // namespace hdrcast::ts::relay
