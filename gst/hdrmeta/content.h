// The meta's content, for the library and the plugin, which are always built together.
#pragma once

#include <hdrcast/meta.h>

#include "core/metadata/picture_metadata.h"

namespace hdrcast::meta {

struct Meta : GstMeta {
  metadata::PictureMetadata content;
};

inline Meta* find(GstBuffer* buffer) {
  return static_cast<Meta*>(gst_buffer_get_meta(buffer, HDRCAST_META_API_TYPE));
}

// Empty if the buffer has no meta.
inline const metadata::PictureMetadata& content_of(GstBuffer* buffer) {
  static const metadata::PictureMetadata none;
  const Meta* meta = find(buffer);
  return meta ? meta->content : none;
}

// Adds the meta to the writable buffer, unless it has one.
inline metadata::PictureMetadata& edit(GstBuffer* buffer) {
  Meta* meta = find(buffer);
  if (!meta)
    meta = static_cast<Meta*>(gst_buffer_add_meta(buffer, hdrcast_meta_get_info(), nullptr));
  return meta->content;
}

inline metadata::ColourCodes to_codes(const GstVideoColorimetry& colorimetry) {
  metadata::ColourCodes codes{
      static_cast<int>(gst_video_color_primaries_to_iso(colorimetry.primaries)),
      static_cast<int>(gst_video_transfer_function_to_iso(colorimetry.transfer)),
      static_cast<int>(gst_video_color_matrix_to_iso(colorimetry.matrix))};
  if (colorimetry.range != GST_VIDEO_COLOR_RANGE_UNKNOWN) {
    codes.full_range = colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  }
  return codes;
}

inline GstVideoColorimetry to_colorimetry(const metadata::ColourCodes& codes) {
  GstVideoColorRange range = GST_VIDEO_COLOR_RANGE_UNKNOWN;
  if (codes.full_range) {
    range = *codes.full_range ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  }
  return {range, gst_video_color_matrix_from_iso(codes.matrix),
          gst_video_transfer_function_from_iso(codes.transfer),
          gst_video_color_primaries_from_iso(codes.primaries)};
}

}  // namespace hdrcast::meta
