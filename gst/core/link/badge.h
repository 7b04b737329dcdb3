// The brief sign of a format at the start of a programme. T/UWA 005.2-1 11.2.5
#pragma once

#include <chrono>
#include <memory>

#include "core/drawing/overlay.h"
#include "core/metadata/format.h"

namespace hdrcast::link {

// It is shown pixel for pixel on a picture of 2160 lines, and in proportion on others.
struct BadgeImage {
  static constexpr int picture_lines = 2160;

  int width = 0;
  int height = 0;
  std::vector<drawing::Colour> pixels;  // Row by row, not multiplied by alpha.
};

struct BadgeSettings {
  metadata::FormatSet formats;
  std::chrono::nanoseconds duration = std::chrono::seconds(3);
  std::shared_ptr<const BadgeImage> image;  // If null, the format's name is written.
};

class Badge {
 public:
  // Takes each picture's format, and the time since the picture before.
  void follow(std::optional<metadata::Format> format, std::chrono::nanoseconds elapsed,
              const BadgeSettings& settings);

  // For the picture last followed, unless it has none. `white` is in cd/m².
  std::optional<drawing::Layer> layer(const pixel::SourceFrame& frame, const colour::Signal& signal,
                                      double white);

 private:
  struct Look {
    std::optional<metadata::Format> format;
    std::shared_ptr<const BadgeImage> image;
    int lines = 0;
    colour::Signal signal;
    double white = 0;

    bool operator==(const Look&) const = default;
  };

  Look wanted_;
  Look drawn_;
  std::chrono::nanoseconds age_{};
  bool visible_ = false;
  std::shared_ptr<drawing::Overlay> overlay_;
};

}  // namespace hdrcast::link
