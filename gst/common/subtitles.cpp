#include "common/subtitles.h"

#include <gst/video/video.h>

#include <cstring>
#include <utility>

#include "common/gst_ptr.h"

namespace hdrcast::common {
namespace {

// At its size on the picture, with any global alpha applied.
std::shared_ptr<drawing::Overlay> overlay_of(GstVideoOverlayRectangle* rectangle,
                                             drawing::Palette& palette) {
  GstBuffer* argb = gst_video_overlay_rectangle_get_pixels_argb(
      rectangle, GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA);
  const GstVideoMeta* shape = gst_buffer_get_video_meta(argb);
  const MappedBuffer mapped(argb);
  std::vector<drawing::Colour> colours;
  colours.reserve(std::size_t{shape->width} * shape->height);
  for (std::size_t y = 0; y < shape->height && !mapped.bytes().empty(); ++y) {
    const ByteView row = mapped.bytes().subspan(shape->offset[0] + y * shape->stride[0]);
    for (std::size_t x = 0; x < shape->width; ++x) {
      std::uint32_t word = 0;
      std::memcpy(&word, &row[x * sizeof word], sizeof word);
      const auto byte = [=](int bit) { return static_cast<std::uint8_t>(word >> bit); };
      colours.push_back({byte(16), byte(8), byte(0), byte(24)});
    }
  }
  auto overlay = std::make_shared<drawing::Overlay>();
  palette.encode(colours, static_cast<int>(shape->width), *overlay);
  return overlay;
}

}  // namespace

std::vector<drawing::Layer> Subtitles::layers_of(GstBuffer* buffer, const colour::Signal& signal,
                                                 double white) {
  auto before = std::exchange(made_, {});
  if (std::exchange(look_, {signal, white}) != std::pair(signal, white)) {
    before.clear();
    palette_.reset();
  }
  std::vector<drawing::Layer> layers;
  gpointer place = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             buffer, &place, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    GstVideoOverlayComposition* composition =
        reinterpret_cast<GstVideoOverlayCompositionMeta*>(meta)->overlay;
    for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(composition); ++i) {
      GstVideoOverlayRectangle* rectangle =
          gst_video_overlay_composition_get_rectangle(composition, i);
      drawing::Layer layer;
      Key key{gst_video_overlay_rectangle_get_seqnum(rectangle)};
      gst_video_overlay_rectangle_get_render_rectangle(rectangle, &layer.left, &layer.top, &key[1],
                                                       &key[2]);
      if (key[1] == 0 || key[2] == 0) continue;
      if (!palette_) palette_.emplace(signal, white);
      layer.overlay = made_[key] =
          before.contains(key) ? before[key] : overlay_of(rectangle, *palette_);
      layers.push_back(std::move(layer));
    }
  }
  return layers;
}

}  // namespace hdrcast::common
