#include "elements/hdr_analyze/negotiation.h"

namespace hdrcast::elements::hdr_analyze {
namespace {

using common::own;
using common::Ptr;
using media::dynamic_hdr_field;

metadata::FormatSet announced_in(const GstStructure* caps) {
  metadata::FormatSet set;
  const GValue* array = gst_structure_get_value(caps, dynamic_hdr_field);
  if (!array || !GST_VALUE_HOLDS_ARRAY(array)) return set;
  for (guint i = 0; i < gst_value_array_get_size(array); ++i) {
    const GValue* name = gst_value_array_get_value(array, i);
    for (const metadata::Format format : metadata::all_formats) {
      if (G_VALUE_HOLDS_STRING(name) && g_strcmp0(g_value_get_string(name), name_of(format)) == 0) {
        set.set(index_of(format));
      }
    }
  }
  return set;
}

// The part of the caps whose formats have 10 bits or more, or the other part.
Ptr<GstCaps> part_of(GstCaps* caps, bool deep) {
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  std::vector<GstVideoFormat> formats(all, all + count);
  std::erase_if(formats, [&](GstVideoFormat format) {
    return (GST_VIDEO_FORMAT_INFO_DEPTH(gst_video_format_get_info(format), 0) >= 10) != deep;
  });
  const auto part = own(gst_video_make_raw_caps_with_features(formats.data(), formats.size(),
                                                              gst_caps_features_new_any()));
  return own(gst_caps_intersect_full(caps, part.get(), GST_CAPS_INTERSECT_FIRST));
}

}  // namespace

Ptr<GstCaps> caps_across(const GstCaps* caps, GstCaps* filter) {
  auto open = own(gst_caps_copy(caps));
  for (guint i = 0; i < gst_caps_get_size(open.get()); ++i) {
    gst_structure_remove_field(gst_caps_get_structure(open.get(), i), dynamic_hdr_field);
  }
  if (!filter) return open;
  return own(gst_caps_intersect_full(filter, open.get(), GST_CAPS_INTERSECT_FIRST));
}

Ptr<GstCaps> deep_formats_first(GstCaps* caps) {
  return own(gst_caps_merge(part_of(caps, true).release(), part_of(caps, false).release()));
}

Ptr<GstCaps> choose_output(const GstCaps* input, Ptr<GstCaps> offers, metadata::FormatSet added) {
  auto caps = own(gst_caps_make_writable(gst_caps_fixate(offers.release())));
  GstStructure* output = gst_caps_get_structure(caps.get(), 0);
  if (!gst_structure_has_field(output, dynamic_hdr_field)) {
    media::announce_formats(output, announced_in(gst_caps_get_structure(input, 0)) | added);
  }
  return caps;
}

}  // namespace hdrcast::elements::hdr_analyze
