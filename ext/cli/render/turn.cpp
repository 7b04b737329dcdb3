#include "cli/render/turn.h"

#include <algorithm>

#include "cli/io/mapped_frame.h"

namespace hdrcast::render {

common::Ptr<GstSample> turned(common::Ptr<GstSample> picture, io::Turn turn) {
  if (turn == io::Turn{}) return picture;
  const io::MappedFrame from(picture.get());
  const GstVideoInfo& before = from.info();
  const auto caps = common::own(gst_caps_copy(gst_sample_get_caps(picture.get())));
  if (turn.transposed) {
    gst_caps_set_simple(caps.get(), "width", G_TYPE_INT, before.height, "height", G_TYPE_INT,
                        before.width, "pixel-aspect-ratio", GST_TYPE_FRACTION, before.par_d,
                        before.par_n, nullptr);
  }
  // Its rows are no longer fields, or no longer in their order.
  if (turn.transposed || turn.mirrored_y) {
    gst_structure_remove_fields(gst_caps_get_structure(caps.get(), 0), "interlace-mode",
                                "field-order", nullptr);
  }
  GstVideoInfo after;
  gst_video_info_from_caps(&after, caps.get());
  GstBuffer* source = gst_sample_get_buffer(picture.get());
  const auto buffer = common::own(gst_buffer_new_allocate(nullptr, after.size, nullptr));
  gst_buffer_copy_into(buffer.get(), source, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);

  const io::MappedFrame to(caps.get(), buffer.get(), GST_MAP_WRITE);
  for (unsigned plane = 0; plane < after.finfo->n_planes; ++plane) {
    const int width = GST_VIDEO_INFO_COMP_WIDTH(&after, plane);
    const int height = GST_VIDEO_INFO_COMP_HEIGHT(&after, plane);
    for (int y = 0; y < height; ++y) {
      const int down = turn.mirrored_y ? height - 1 - y : y;
      for (int x = 0; x < width; ++x) {
        const int across = turn.mirrored_x ? width - 1 - x : x;
        std::copy_n(
            turn.transposed ? from.pixel(plane, down, across) : from.pixel(plane, across, down),
            after.finfo->pixel_stride[plane], to.pixel(plane, x, y));
      }
    }
  }
  return common::own(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr));
}

}  // namespace hdrcast::render
