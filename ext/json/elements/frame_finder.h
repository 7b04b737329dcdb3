// Tells which frame of the video each picture is. In plain play that is a count, which needs no
// timestamps. Wherever pictures are left out or come in another order, it is their time.
#pragma once

#include "json/elements/display_order.h"
#include "json/frame_times.h"

namespace hdrcast::json {

class FrameFinder {
 public:
  // How a picture is played.
  struct Play {
    GstSegment segment{};
    std::uint64_t seeks = 0;       // So far.
    bool may_drop = false;         // A decoder before us has been told that it is late.
    std::optional<double> period;  // By the caps, in ns. Containers round each buffer's duration.
  };

  FrameFinder() = default;
  explicit FrameFinder(FrameTimes times) : times_(std::move(times)) {}

  // Takes the pictures in display order.
  std::uint64_t find(const Picture& picture, const Play& play);

  // The frame after the last picture's. Empty while play skips pictures, or runs backwards.
  [[nodiscard]] std::optional<std::uint64_t> next() const {
    return skipping_ ? std::nullopt : std::optional(next_);
  }

 private:
  [[nodiscard]] std::uint64_t frame_by_time(const Picture& picture, const Play& play) const;

  FrameTimes times_;
  std::uint64_t next_ = 0;
  std::uint64_t seeks_ = 0;
  bool skipping_ = false;
  std::optional<Duration> end_;     // Of the last picture.
  std::optional<Duration> origin_;  // The stream time of frame 0.
};

}  // namespace hdrcast::json
