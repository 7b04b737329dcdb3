// The GTypes of the meta and of its flags.
#include <memory>

#include "hdrmeta/content.h"
#include "hdrmeta/scaling_meta.h"

namespace {

using hdrcast::meta::Meta;

gboolean init_meta(GstMeta* meta, gpointer /*params*/, GstBuffer* buffer) {
  hdrcast::meta::listen_for_scaling(buffer);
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
  hdrcast::metadata::PictureMetadata& content = hdrcast::meta::edit(target);
  content = static_cast<Meta*>(meta)->content;
  if (const auto* scaling = hdrcast::meta::scaling_of(target)) content.scale(*scaling);
  return TRUE;
}

}  // namespace

GType hdrcast_meta_api_get_type() {
  // With any further tag, decoders or filters would drop the meta.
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
  static const GType type = [] {
    using hdrcast::metadata::all_formats;
    static std::array<GFlagsValue, all_formats.size() + 2> values{
        {{0, "HDRCAST_FORMAT_NONE", "none"}}};
    for (const auto format : all_formats) {
      std::string name = std::string("HDRCAST_FORMAT_") + name_of(format);
      for (char& letter : name) letter = letter == '-' ? '_' : g_ascii_toupper(letter);
      values.at(index_of(format) + 1) = {1U << index_of(format), g_intern_string(name.c_str()),
                                         name_of(format)};
    }
    return g_flags_register_static("HdrcastFormat", values.data());
  }();
  return type;
}

GQuark hdrcast_error_quark() { return g_quark_from_static_string("hdrcast-error-quark"); }
