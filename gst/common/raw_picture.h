// What a raw picture's buffer and caps say of it, together.
#pragma once

#include <gst/gst.h>

#include "core/metadata/picture_metadata.h"

namespace hdrcast::common {

struct ValidMetadata {
  metadata::PictureMetadata picture;  // Static values that the meta lacks are the caps'.
  bool left_out = false;              // The meta was made for other colours than the picture's.
  std::string mismatch;               // Names both, if messages were left out.
};
ValidMetadata valid_metadata(GstBuffer* buffer, const GstStructure* caps);

// Timestamps also count the pictures that were dropped upstream, but they can be missing or wrong.
class PictureClock {
 public:
  // The time since the last picture.
  Duration advance(const GstBuffer* buffer, const GstStructure* caps);
  [[nodiscard]] std::optional<Duration> timestamp() const { return timestamp_; }

 private:
  std::optional<Duration> timestamp_;
};

}  // namespace hdrcast::common
