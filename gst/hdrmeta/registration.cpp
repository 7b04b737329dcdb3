// The GTypes of the meta and of its flags.
#include <memory>

#include "hdrmeta/content.h"

namespace {

using hdrcast::meta::Meta;

gboolean init_meta(GstMeta* meta, gpointer /*params*/, GstBuffer* /*buffer*/) {
  std::construct_at(&static_cast<Meta*>(meta)->content);
  return TRUE;
}

void free_meta(GstMeta* meta, GstBuffer* /*buffer*/) {
  std::destroy_at(&static_cast<Meta*>(meta)->content);
}

// Every transform keeps the picture's light, or is told apart by the colorimetry. Elements that
// join buffers copy the meta several times, so it replaces the one before.
gboolean transform_meta(GstBuffer* target, GstMeta* meta, GstBuffer* /*source*/, GQuark /*type*/,
                        gpointer /*data*/) noexcept {
  hdrcast::meta::edit(target) = static_cast<Meta*>(meta)->content;
  return TRUE;
}

}  // namespace

GType hdrcast_meta_api_get_type() {
  // With any further tag, decoders and scalers would drop the meta.
  static std::array<const gchar*, 2> tags{GST_META_TAG_VIDEO_STR, nullptr};
  static const GType type = gst_meta_api_type_register("HdrcastMetaAPI", tags.data());
  return type;
}

const GstMetaInfo* hdrcast_meta_get_info() {
  static const GstMetaInfo* const info = gst_meta_register(
      HDRCAST_META_API_TYPE, "HdrcastMeta", sizeof(Meta), init_meta, free_meta, transform_meta);
  return info;
}

GType hdrcast_format_get_type() {
  using hdrcast::metadata::Format;
  static const auto values = std::to_array<GFlagsValue>({
      {HDRCAST_FORMAT_NONE, "HDRCAST_FORMAT_NONE", "none"},
      {HDRCAST_FORMAT_SL_HDR1, "HDRCAST_FORMAT_SL_HDR1", name_of(Format::sl_hdr1)},
      {HDRCAST_FORMAT_SL_HDR2, "HDRCAST_FORMAT_SL_HDR2", name_of(Format::sl_hdr2)},
      {HDRCAST_FORMAT_SL_HDR3, "HDRCAST_FORMAT_SL_HDR3", name_of(Format::sl_hdr3)},
      {HDRCAST_FORMAT_HDR_VIVID, "HDRCAST_FORMAT_HDR_VIVID", name_of(Format::hdr_vivid)},
      {HDRCAST_FORMAT_ST2094_10, "HDRCAST_FORMAT_ST2094_10", name_of(Format::st2094_10)},
      {HDRCAST_FORMAT_HDR10PLUS, "HDRCAST_FORMAT_HDR10PLUS", name_of(Format::hdr10plus)},
      {},
  });
  static_assert(std::tuple_size_v<decltype(values)> == hdrcast::metadata::all_formats.size() + 2);
  static const GType type = g_flags_register_static("HdrcastFormat", values.data());
  return type;
}

GQuark hdrcast_error_quark() { return g_quark_from_static_string("hdrcast-error-quark"); }
