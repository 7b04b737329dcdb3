#include "common/video_frame.h"

#include <hdrcast/meta.h>

#include <algorithm>
#include <functional>
#include <string_view>
#include <tuple>
#include <utility>

#include "common/gst_ptr.h"
#include "hdrmeta/link_content.h"
#include "hdrmeta/stock_meta.h"

namespace hdrcast::common {
namespace {

using pixel::Scan;

Scan scan_of(const GstVideoFrame& frame, const GstVideoInfo& caps) {
  if (caps.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(frame.buffer) ? Scan::bottom_field : Scan::top_field;
  }
  // This follows the buffer's flag in mixed mode.
  return GST_VIDEO_FRAME_IS_INTERLACED(&frame) ? Scan::interleaved : Scan::progressive;
}

template <class Byte>
pixel::BasicFrame<Byte> view_of(const GstVideoFrame& frame, const GstVideoInfo& caps,
                                const GstCaps* stated) {
  pixel::BasicFrame<Byte> view{.layout = layout_of(GST_VIDEO_FRAME_FORMAT(&frame)),
                               .width = caps.width,
                               .height = GST_VIDEO_INFO_FIELD_HEIGHT(&caps),
                               .siting = siting_of(frame.info, stated),
                               .scan = scan_of(frame, caps)};
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES(&frame); ++plane) {
    view.planes[plane] = {static_cast<Byte*>(GST_VIDEO_FRAME_PLANE_DATA(&frame, plane)),
                          GST_VIDEO_FRAME_PLANE_STRIDE(&frame, plane)};
  }
  return view;
}

// GStreamer's converters read that row, but not every format or pool has room for it.
bool has_extra_chroma_row(const GstVideoFrame& frame, const pixel::TargetFrame& view) {
  if (view.info().y_shift(1) == 0 || view.height % 4 != 2) return false;
  for (int plane = 1; plane < view.info().planes(); ++plane) {
    const GstMapInfo& map = frame.map[frame.meta ? plane : 0];
    const std::uint8_t* start = view.planes[plane].data;
    const bool may_use_padding = gst_memory_is_type(map.memory, GST_ALLOCATOR_SYSMEM);
    std::ptrdiff_t room = map.data + (may_use_padding ? map.maxsize : map.size) - start;
    for (int other = 0; other < view.info().planes(); ++other) {
      const std::uint8_t* next = view.planes[other].data;
      if (std::less()(start, next)) room = std::min(room, next - start);
    }
    const std::ptrdiff_t stride = view.planes[plane].stride;
    if (stride <= 0 || room < stride * (view.chroma_height() + 1)) return false;
  }
  return true;
}

// Whoever holds on to a buffer of such a pool can starve its owner.
bool has_fixed_size(GstBufferPool* pool) {
  const auto config = own(gst_buffer_pool_get_config(pool));
  guint most = 0;
  return !gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, nullptr, &most) ||
         most > 0;
}

}  // namespace

pixel::Siting siting_of(const GstVideoInfo& info, const GstCaps* stated) {
  const GstVideoChromaSite site = info.chroma_site;
  const bool guessed = !gst_structure_has_field(gst_caps_get_structure(stated, 0), "chroma-site");
  if (guessed || site == GST_VIDEO_CHROMA_SITE_UNKNOWN) return {};
  return {(site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0,
          (site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0};
}

void ask_for_extra_chroma_row(GstQuery* allocation) {
  GstCaps* caps = nullptr;
  gst_query_parse_allocation(allocation, &caps, nullptr);
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps) || !GST_VIDEO_INFO_IS_INTERLACED(&info) ||
      info.finfo->format != GST_VIDEO_FORMAT_P010_10LE || info.height % 4 != 2) {
    return;
  }
  if (gst_query_get_n_allocation_params(allocation) == 0) {
    gst_query_add_allocation_param(allocation, nullptr, nullptr);
  }
  GstAllocator* allocator = nullptr;
  GstAllocationParams params;
  gst_query_parse_nth_allocation_param(allocation, 0, &allocator, &params);
  params.padding += info.stride[1];
  gst_query_set_nth_allocation_param(allocation, 0, own(allocator).get(), &params);
}

bool can_stand_in(GstBuffer* buffer, const GstVideoInfo& input, const GstVideoInfo& output) {
  if (input.finfo != output.finfo || gst_buffer_n_memory(buffer) != 1 ||
      gst_buffer_get_size(buffer) < output.size || gst_buffer_get_video_crop_meta(buffer) ||
      !gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), GST_ALLOCATOR_SYSMEM) ||
      (buffer->pool && has_fixed_size(buffer->pool))) {
    return false;
  }
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  for (guint plane = 0; meta && plane < GST_VIDEO_INFO_N_PLANES(&output); ++plane) {
    if (meta->offset[plane] != output.offset[plane] ||
        meta->stride[plane] != output.stride[plane]) {
      return false;
    }
  }
  return true;
}

std::array<GstVideoFormat, raw_formats.size()> formats_by_preference(GstVideoFormat input) {
  const pixel::LayoutInfo& in = info_of(layout_of(input));
  const auto cost = [&](GstVideoFormat format) {
    const pixel::LayoutInfo& out = info_of(layout_of(format));
    const int less_chroma = out.x_shift(1) + out.y_shift(1) - in.x_shift(1) - in.y_shift(1);
    return std::tuple(out.depth < 10, std::max(less_chroma, 0), std::max(in.depth - out.depth, 0),
                      has_alpha(in.layout) && !has_alpha(out.layout),
                      is_rgb(in.layout) != is_rgb(out.layout), -less_chroma, out.depth,
                      out.storage == pixel::Storage::tens && format != input,
                      out.planes() != in.planes(), format != input, out.layout);
  };
  std::array<GstVideoFormat, raw_formats.size()> formats{};
  std::ranges::transform(raw_formats, formats.begin(), &RawFormat::format);
  std::ranges::sort(formats, {}, cost);
  return formats;
}

const GstVideoCropMeta* crop_to_apply(GstBuffer* buffer, const GstVideoInfo& caps) {
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  const GstVideoMeta* whole = gst_buffer_get_video_meta(buffer);
  // For a single field, the metas do not say which kind of row they count.
  if (!crop || !whole || caps.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) return nullptr;
  const auto fits = [](guint start, guint size, int wanted, guint available) {
    return std::cmp_equal(size, wanted) && guint64{start} + size <= available;
  };
  return fits(crop->x, crop->width, caps.width, whole->width) &&
                 fits(crop->y, crop->height, caps.height, whole->height)
             ? crop
             : nullptr;
}

bool outlasts_rendering(const GstMeta& meta, GstBuffer* buffer, const GstVideoInfo& caps) {
  const GType api = meta.info->api;
  if (api == HDRCAST_META_API_TYPE || api == HDRCAST_LINK_META_API_TYPE ||
      api == meta::stock_meta_api())
    return false;
  if (api == GST_VIDEO_CROP_META_API_TYPE) return !crop_to_apply(buffer, caps);
  constexpr std::array<std::string_view, 3> harmless{
      GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR, GST_META_TAG_VIDEO_ORIENTATION_STR};
  for (const gchar* const* tag = gst_meta_api_type_get_tags(api); tag && *tag; ++tag) {
    if (std::ranges::find(harmless, *tag) == harmless.end()) return false;
  }
  return true;
}

pixel::SourceFrame source_frame(const GstVideoFrame& frame, const GstVideoInfo& caps,
                                const GstCaps* stated) {
  const auto view = view_of<const std::uint8_t>(frame, caps, stated);
  const GstVideoCropMeta* crop = crop_to_apply(frame.buffer, caps);
  return crop ? view.cropped(static_cast<int>(crop->x), static_cast<int>(crop->y), view.width,
                             view.height)
              : view;
}

pixel::TargetFrame target_frame(const GstVideoFrame& frame, const GstVideoInfo& caps,
                                const GstCaps* stated) {
  auto view = view_of<std::uint8_t>(frame, caps, stated);
  view.extra_chroma_row = GST_VIDEO_INFO_IS_INTERLACED(&caps) && has_extra_chroma_row(frame, view);
  return view;
}

}  // namespace hdrcast::common
