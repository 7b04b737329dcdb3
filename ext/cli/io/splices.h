// Where a recording's clock jumps, as it does where programmes are joined. The parts are laid end
// to end by their video, and all other tracks move with it.
#pragma once

#include "cli/io/reader.h"

namespace hdrcast::io {

class Splices {
 public:
  // Reads the whole video track.
  static Splices of(const Input& input);

  // Every sample, in decoding order.
  void add(const Track& track, const Sample& sample, const codecs::AccessUnit& unit);

  // These give the time on one unbroken clock, which is that of the first part. `offset` is where
  // the sample or the packet lies in the file.
  [[nodiscard]] Duration of_video(std::uint64_t offset, Duration time) const;
  [[nodiscard]] Duration of_other_track(std::uint64_t offset, Duration time) const;
  // Whether such a result is far from the video beside it, in a transport stream.
  [[nodiscard]] bool is_astray(std::uint64_t offset, Duration time) const;

  // When the first picture is shown.
  [[nodiscard]] Duration start() const { return parts_.empty() ? Duration() : parts_[0].start; }
  [[nodiscard]] std::size_t count() const { return parts_.empty() ? 0 : parts_.size() - 1; }
  // Warns if there are any.
  void tell(const std::string& name) const;

 private:
  struct Part {
    std::uint64_t offset = 0;
    Duration start{};  // These three are on its own clock.
    Duration latest{};
    Duration end{};
    Duration laid_at{};

    [[nodiscard]] Duration shift() const { return laid_at - start; }
  };

  // About one for each second.
  struct Mark {
    std::uint64_t offset = 0;
    Duration time{};
    std::size_t part = 0;
  };

  [[nodiscard]] bool jumps(const Sample& sample, Duration pts, bool entry_point) const;

  std::vector<Part> parts_;
  std::vector<Mark> marks_;
  std::optional<Duration> last_dts_;
  bool is_broadcast_ = false;
};

}  // namespace hdrcast::io
