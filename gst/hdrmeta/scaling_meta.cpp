#include "hdrmeta/scaling_meta.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>

namespace hdrcast::meta {
namespace {

using metadata::Scaling;

struct ScalingMeta : GstMeta {
  Scaling scaling;
};

double aspect_of(const GstVideoInfo& info) {
  return static_cast<double>(info.width) * info.par_n / info.par_d / info.height;
}

// The picture fills this share of the new side, in its middle.
Scaling::Axis axis_of(int from, int side, double share) {
  const int to = share < 1 ? std::max(static_cast<int>(side * share + 1e-6), 1) : side;
  const int before = (side - to) / 2;
  return {from, to, before, side - to - before};
}

// Scalers do not say whether they add borders to keep the shape. By default they do.
Scaling scaling_between(const GstVideoInfo& from, const GstVideoInfo& to) {
  const double narrowing = aspect_of(from) / aspect_of(to);
  return {axis_of(from.width, to.width, narrowing), axis_of(from.height, to.height, 1 / narrowing)};
}

GType api_type() {
  static std::array<const gchar*, 3> tags{GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                                          nullptr};
  static const GType type = gst_meta_api_type_register("HdrcastScalingMetaAPI", tags.data());
  return type;
}

ScalingMeta* find_listener(GstBuffer* buffer) {
  return static_cast<ScalingMeta*>(gst_buffer_get_meta(buffer, api_type()));
}

gboolean init_meta(GstMeta* meta, gpointer /*params*/, GstBuffer* /*buffer*/) {
  static_cast<ScalingMeta*>(meta)->scaling = {};
  return TRUE;
}

// A plain copy needs nothing, since the metas behind this one bring a listener along. FALSE makes
// a scaler that tried a newer kind of transform try this one.
gboolean transform_meta(GstBuffer* target, GstMeta* /*meta*/, GstBuffer* /*source*/, GQuark type,
                        gpointer data) noexcept {
  if (!GST_VIDEO_META_TRANSFORM_IS_SCALE(type)) return GST_META_TRANSFORM_IS_COPY(type);
  const auto [from, to] = *static_cast<const GstVideoMetaTransform*>(data);
  if (std::min({from->width, from->height, from->par_n, to->width, to->height, to->par_n}) < 1)
    return FALSE;
  listen_for_scaling(target);
  find_listener(target)->scaling = scaling_between(*from, *to);
  return TRUE;
}

}  // namespace

void listen_for_scaling(GstBuffer* buffer) {
  static const GstMetaInfo* const info = gst_meta_register(
      api_type(), "HdrcastScalingMeta", sizeof(ScalingMeta), init_meta, nullptr, transform_meta);
  if (!find_listener(buffer)) gst_buffer_add_meta(buffer, info, nullptr);
}

const Scaling* scaling_of(GstBuffer* target) {
  const ScalingMeta* meta = find_listener(target);
  return meta && (meta->scaling.x.moves() || meta->scaling.y.moves()) ? &meta->scaling : nullptr;
}

}  // namespace hdrcast::meta
