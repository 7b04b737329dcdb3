// A transport stream states no frame rate, so where the video does not either, the first steps of
// the timestamps give it.
#pragma once

#include "cli/io/pictures.h"
#include "codecs/pacer.h"

namespace hdrcast::io {

class RateMeter {
 public:
  void add(const Track& track, const Sample& sample) {
    if (is_done()) return;
    ++samples_;
    stated_ = codec_.of(track).read_head(sample.data).format.frame_rate.has_value();
    if (!sample.duration) return;
    elapsed_ += *sample.duration;
    ++steps_;
  }

  [[nodiscard]] bool is_done() const { return stated_ || samples_ >= enough_samples; }

  [[nodiscard]] std::optional<codecs::FrameRate> rate() const {
    if (stated_ || steps_ == 0) return std::nullopt;
    return codecs::to_fraction(steps_ / std::chrono::duration<double>(elapsed_).count());
  }

 private:
  // More than the pictures between the parameter sets of a broadcast.
  static constexpr int enough_samples = 120;

  TrackCodec codec_;
  bool stated_ = false;
  int samples_ = 0;
  int steps_ = 0;
  Duration elapsed_{};
};

}  // namespace hdrcast::io
