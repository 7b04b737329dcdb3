// When a track's samples are shown, and which are not (ISO/IEC 14496-12 8.6.6).
#pragma once

#include "containers/mp4/movie.h"
#include "core/base/time.h"

namespace hdrcast::io::mp4_file {

// Rounded. Times beyond the year 2100 are held there, so that two can be added.
Duration duration_of(std::int64_t ticks, std::int64_t timescale);

class EditList {
 public:
  EditList(const mp4::Movie& movie, const mp4::Track& track);

  struct Placing {
    Duration pts{};
    bool hidden = false;
  };
  // Of a composition time in the track's ticks. A hidden sample is timed by the edit after it.
  [[nodiscard]] Placing place(std::int64_t time) const;

  // Whether it shows parts of the media that do not follow each other.
  [[nodiscard]] bool has_cuts() const { return parts_.size() > 1; }

 private:
  struct Part {
    std::int64_t begin = 0;
    std::int64_t end = INT64_MAX;
    Duration shown_at{};
  };

  std::vector<Part> parts_;  // In the order of the media. Never empty.
  std::uint32_t timescale_;
  bool hides_;
};

}  // namespace hdrcast::io::mp4_file
