// A buffer's GstVideoOverlayComposition, in the colours of the output.
#pragma once

#include <gst/gst.h>

#include <map>

#include "core/drawing/overlay.h"

namespace hdrcast::common {

class Subtitles {
 public:
  // `white` is as a Palette takes it. A rectangle that the picture before had is not made again.
  std::vector<drawing::Layer> layers_of(GstBuffer* buffer, const colour::Signal& signal,
                                        double white);

 private:
  using Key = std::array<guint, 3>;  // A rectangle's sequence number, and its size on the picture.

  std::pair<colour::Signal, double> look_;
  std::optional<drawing::Palette> palette_;
  std::map<Key, std::shared_ptr<drawing::Overlay>> made_;
};

}  // namespace hdrcast::common
