#include "json/elements/frame_finder.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::json {
namespace {

Duration stream_time_of(const Picture& picture, const GstSegment& segment) {
  if (segment.format != GST_FORMAT_TIME) return {};
  if (!picture.pts) return Duration(segment.time);
  guint64 time = 0;
  const int sign =
      gst_segment_to_stream_time_full(&segment, GST_FORMAT_TIME, picture.pts->count(), &time);
  return Duration(sign > 0 ? time : 0);
}

}  // namespace

std::uint64_t FrameFinder::find(const Picture& picture, const Play& play) {
  const GstSegment& segment = play.segment;
  skipping_ = segment.rate < 0 || segment.applied_rate != 1 ||
              (segment.flags & GST_SEGMENT_FLAG_TRICKMODE) != 0;
  const bool sought = std::exchange(seeks_, play.seeks) != play.seeks;
  // Not every decoder flags a discontinuity after it has dropped a picture.
  const bool follows_drops =
      play.may_drop && picture.pts && end_ && *picture.pts - *end_ > picture.duration / 2;
  end_ = picture.pts ? std::optional(time_sum(*picture.pts, picture.duration)) : std::nullopt;
  if (sought || follows_drops || (skipping_ && picture.pts)) {
    next_ = frame_by_time(picture, play);
  } else if (!origin_ && next_ == 0) {
    origin_ = stream_time_of(picture, segment);
  }
  return next_++;
}

std::uint64_t FrameFinder::frame_by_time(const Picture& picture, const Play& play) const {
  const Duration elapsed = stream_time_of(picture, play.segment) - origin_.value_or(Duration());
  if (const auto frame = times_.frame_at(elapsed)) return *frame;
  // A decoder moves the start of the picture that a seek falls into, and keeps its end.
  const bool is_cut = picture.pts && std::cmp_equal(picture.pts->count(), play.segment.start);
  const auto duration = static_cast<double>(picture.duration.count());
  const double period = std::max(play.period.value_or(duration), 1.0);
  const double start =
      static_cast<double>(elapsed.count()) - (is_cut ? std::max(period - duration, 0.0) : 0);
  return std::llround(std::max(start / period, 0.0));
}

}  // namespace hdrcast::json
