#include "common/raw_picture.h"

#include <algorithm>

#include "common/video_caps.h"
#include "hdrmeta/content.h"

namespace hdrcast::common {

ValidMetadata valid_metadata(GstBuffer* buffer, const GstStructure* caps) {
  ValidMetadata valid{.picture = meta::content_of(buffer), .left_out = false, .mismatch = {}};
  metadata::PictureMetadata& picture = valid.picture;
  const GstVideoColorimetry described = meta::to_colorimetry(picture.colour);
  const GstVideoColorimetry actual = colorimetry_of(caps);
  if (!describes(described, actual)) {
    valid.left_out = true;
    if (picture.formats().any()) {
      valid.mismatch = "The metadata describes colorimetry " + to_string(described) +
                       ", but the picture is " + to_string(actual);
    }
    picture = {};
  }
  if (!picture.mastering) picture.mastering = mastering_of(caps);
  if (!picture.light_level) picture.light_level = light_level_of(caps);
  return valid;
}

Duration PictureClock::advance(const GstBuffer* buffer, const GstStructure* caps) {
  const auto now = timestamp_of(buffer);
  const auto before = std::exchange(timestamp_, now);
  if (!now || !before || *now <= *before) return duration_of(buffer, caps);
  return std::min<Duration>(*now - *before, std::chrono::hours(1));
}

}  // namespace hdrcast::common
