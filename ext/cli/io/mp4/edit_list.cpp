#include "cli/io/mp4/edit_list.h"

#include <cmath>
#include <utility>

namespace hdrcast::io::mp4_file {

Duration duration_of(std::int64_t ticks, std::int64_t timescale) {
  constexpr std::int64_t max_seconds = 4'200'000'000;
  const std::chrono::seconds whole(std::clamp(ticks / timescale, -max_seconds, max_seconds));
  const Duration half_tick((ticks < 0 ? -timescale : timescale) / 2);
  return whole + (std::chrono::seconds(ticks % timescale) + half_tick) / timescale;
}

// In a fragmented file, players take only the shift of the first edit.
EditList::EditList(const mp4::Movie& movie, const mp4::Track& track)
    : timescale_(track.timescale), hides_(!movie.fragmented) {
  constexpr std::int64_t latest = INT64_MAX / 4;
  Duration now{};
  for (const mp4::Edit& edit : track.edits) {
    const auto length = static_cast<std::int64_t>(std::min<std::uint64_t>(edit.length, latest));
    const Duration shown_at =
        std::exchange(now, time_sum(now, duration_of(length, movie.timescale)));
    if (edit.media_start < 0 || (length == 0 && !parts_.empty())) continue;
    const std::int64_t begin = std::min(edit.media_start, latest);
    const long double ticks = static_cast<long double>(length) * timescale_ / movie.timescale;
    const std::int64_t end =
        length == 0 ? INT64_MAX : begin + std::llround(std::min<long double>(ticks, latest));
    if (!parts_.empty() && parts_.back().end == begin) {
      parts_.back().end = end;
    } else {
      parts_.push_back({begin, end, shown_at});
    }
    if (!hides_ || length == 0) break;
  }
  if (parts_.empty()) {
    parts_.push_back({.shown_at = now});
    hides_ = false;
  }
  std::ranges::stable_sort(parts_, {}, &Part::begin);
}

EditList::Placing EditList::place(std::int64_t time) const {
  auto part = std::ranges::upper_bound(parts_, time, {}, &Part::begin);
  if (part == parts_.end() || (part != parts_.begin() && time < std::prev(part)->end)) --part;
  const auto since = static_cast<std::int64_t>(static_cast<std::uint64_t>(time) - part->begin);
  return {time_sum(part->shown_at, duration_of(since, timescale_)),
          hides_ && (time < part->begin || time >= part->end)};
}

}  // namespace hdrcast::io::mp4_file
