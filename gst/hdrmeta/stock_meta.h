// From 1.30 on, GStreamer's parsers attach some messages in a meta of their own, and name their
// format in the caps. Both go stale where we remove, replace or apply such a message.
#pragma once

#include <gst/gst.h>

#include <algorithm>

#include "core/metadata/format.h"

namespace hdrcast::meta {

inline constexpr const char* stock_format_field = "hdr-format";

// 0 until a parser has used it.
inline GType stock_meta_api() { return g_type_from_name("GstVideoHDRMetaAPI"); }

// Takes that meta off the writable buffer, if it is for one of these formats.
inline void drop_stock_meta(GstBuffer* buffer, metadata::FormatSet formats) {
  const bool outdated = std::ranges::any_of(metadata::all_formats, [&](metadata::Format format) {
    return formats.test(index_of(format)) && definition_of(format).stock_name;
  });
  const GType api = outdated ? stock_meta_api() : 0;
  // Each transform that joins buffers adds another copy.
  while (GstMeta* meta = api ? gst_buffer_get_meta(buffer, api) : nullptr) {
    if (GST_META_FLAG_IS_SET(meta, GST_META_FLAG_LOCKED) || !gst_buffer_remove_meta(buffer, meta))
      return;
  }
}

inline void drop_stock_field(GstStructure* caps, metadata::FormatSet formats) {
  for (const metadata::Format format : metadata::all_formats) {
    const char* name = definition_of(format).stock_name;
    if (name && formats.test(index_of(format)) &&
        g_strcmp0(name, gst_structure_get_string(caps, stock_format_field)) == 0) {
      gst_structure_remove_field(caps, stock_format_field);
    }
  }
}

}  // namespace hdrcast::meta
