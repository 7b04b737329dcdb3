// When the frames of a list are shown, if its times say that the frame rate varies.
#pragma once

#include "json/record.h"

namespace hdrcast::json {

class FrameTimes {
 public:
  // Takes every record in turn.
  void add(const Record& record);

  // The frame that is on show so long after the first. Empty if the rate is constant, or unless
  // every frame from 0 on has a time, and those rise.
  [[nodiscard]] std::optional<std::uint64_t> frame_at(Duration elapsed) const;

 private:
  struct Point {
    std::uint64_t frame = 0;
    Duration time{};
  };

  std::vector<Point> points_;  // The ends of the runs that have one rate.
  Duration step_{};            // The first of the last run.
  bool usable_ = true;
};

}  // namespace hdrcast::json
