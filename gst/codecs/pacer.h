// Gives access units the timestamps that they lack, from picture order and the frame rate.
#pragma once

#include <queue>

#include "codecs/access_unit.h"

namespace hdrcast::codecs {

// 29.97 becomes 30000/1001, and so on for every rate of that family. Empty outside 0.001 to 1000.
std::optional<FrameRate> to_fraction(double hertz);

class Pacer {
 public:
  struct Times {
    Duration pts{};
    Duration dts{};  // It rises, from before the first picture is shown.
    Duration duration{};
  };

  // Decoding leads display by at least so many pictures. With the stream's deepest reordering here,
  // the decoding times are even throughout.
  explicit Pacer(std::size_t reorder_depth = 0) : depth_(reorder_depth) {}

  // In decoding order. A picture with no `pts` is shown one period after the one before it, and
  // the first at 0.
  void add(const std::optional<metadata::CodedPicture>& picture, FrameRate rate,
           std::optional<Duration> pts = {});
  void finish();

  // Whether the times of the oldest unit are settled.
  [[nodiscard]] bool is_ready() const { return !waiting_.empty() && waiting_.front().settled; }
  // For that unit. Empty for a second field, and for a unit with neither a picture nor a `pts`.
  std::optional<Times> take();

 private:
  struct Waiting {
    FrameRate rate;
    std::optional<Duration> pts;
    bool settled = false;
  };

  void settle();
  Duration next_dts(Duration pts, Duration period);

  metadata::Timeline timeline_;
  std::deque<Waiting> waiting_;
  std::int64_t taken_ = 0;

  // Counting from an anchor keeps rates such as 30000/1001 exact.
  Duration anchor_{};
  FrameRate rate_;
  std::int64_t since_anchor_ = 0;

  std::size_t depth_;
  std::optional<Duration> first_shown_;
  std::priority_queue<Duration, std::vector<Duration>, std::greater<>> unshown_;
  std::optional<Duration> dts_;
};

}  // namespace hdrcast::codecs
