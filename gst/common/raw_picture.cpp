#include "common/raw_picture.h"

#include <algorithm>

#include "hdrmeta/content.h"
#include "media/video_caps.h"

namespace hdrcast::common {

ValidMetadata valid_metadata(GstBuffer* buffer, const GstStructure* caps) {
  ValidMetadata valid{.picture = meta::content_of(buffer), .left_out = false, .mismatch = {}};
  metadata::PictureMetadata& picture = valid.picture;
  const GstVideoColorimetry described = meta::to_colorimetry(picture.colour);
  const GstVideoColorimetry actual = media::colorimetry_of(caps);
  if (!media::describes(described, actual)) {
    valid.left_out = true;
    if (picture.formats().any()) {
      valid.mismatch = "The metadata describes colorimetry " + media::to_string(described) +
                       ", but the picture is " + media::to_string(actual);
    }
    picture = {};
  }
  if (!picture.mastering) picture.mastering = media::mastering_of(caps);
  if (!picture.light_level) picture.light_level = media::light_level_of(caps);
  return valid;
}

Duration PictureClock::advance(const GstBuffer* buffer, const GstStructure* caps) {
  const auto now = media::timestamp_of(buffer);
  const auto before = std::exchange(timestamp_, now);
  if (!now || !before || *now <= *before) return media::duration_of(buffer, caps);
  return std::min<Duration>(*now - *before, std::chrono::hours(1));
}

}  // namespace hdrcast::common
