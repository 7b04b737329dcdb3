#include "json/frame_times.h"

#include <algorithm>

namespace hdrcast::json {
namespace {

// Matroska rounds times to 1 ms.
constexpr std::chrono::microseconds rounding{1100};
// So that no sum of times overflows.
constexpr Duration latest = Duration::max() / 4;

}  // namespace

void FrameTimes::add(const Record& record) {
  const Point point{record.frame, record.pts.value_or(latest)};
  const bool follows =
      points_.empty() ? point.frame == 0
                      : point.frame == points_.back().frame + 1 && point.time > points_.back().time;
  usable_ = usable_ && follows && point.time < latest && point.time > -latest;
  if (!usable_) {
    points_.clear();
    return;
  }
  const Duration step = points_.empty() ? Duration() : point.time - points_.back().time;
  if (points_.size() > 1 && abs(step - step_) <= rounding) {
    points_.back() = point;
  } else {
    points_.push_back(point);
    step_ = step;
  }
}

std::optional<std::uint64_t> FrameTimes::frame_at(Duration elapsed) const {
  if (points_.size() <= 2) return std::nullopt;
  const Duration time = points_.front().time + std::clamp(elapsed, Duration(), latest) + rounding;
  // Past the end, the last rate goes on.
  const auto end =
      std::ranges::upper_bound(points_.begin() + 1, points_.end() - 1, time, {}, &Point::time);
  const Point start = *(end - 1);
  const double share = std::chrono::duration<double>(time - start.time) / (end->time - start.time);
  return start.frame +
         static_cast<std::uint64_t>(share * static_cast<double>(end->frame - start.frame));
}

}  // namespace hdrcast::json
