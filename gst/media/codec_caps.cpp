#include "media/codec_caps.h"

namespace hdrcast::media {
namespace {

using codecs::Id;
using common::own;
using common::Ptr;

const char* stream_format_of(Id id, ByteView record, bool sets_in_samples) {
  if (id == Id::av1) return "obu-stream";
  if (record.empty()) return "byte-stream";
  if (id == Id::h264) return sets_in_samples ? "avc3" : "avc";
  if (id == Id::h265) return sets_in_samples ? "hev1" : "hvc1";
  return sets_in_samples ? "vvi1" : "vvc1";
}

}  // namespace

bool configure(codecs::Codec& codec, Id id, const GstStructure* caps) {
  const GValue* record = gst_structure_get_value(caps, "codec_data");
  const bool start_codes =
      g_strcmp0(gst_structure_get_string(caps, "stream-format"), "byte-stream") == 0;
  if (!start_codes && record && GST_VALUE_HOLDS_BUFFER(record)) {
    codec.configure(common::MappedBuffer(gst_value_get_buffer(record)).bytes());
    return true;
  }
  if (!start_codes && has_nal_units(id)) return false;
  codec.configure({});
  return true;
}

Ptr<GstCaps> coded_caps_of(Id id, ByteView record, const codecs::VideoFormat& format,
                           bool sets_in_samples) {
  auto caps = own(gst_caps_new_empty_simple(codecs::names_of(id).media_type));
  const auto set = [&](auto... field) { gst_caps_set_simple(caps.get(), field..., nullptr); };
  if (id != Id::vp9) {
    set("stream-format", G_TYPE_STRING, stream_format_of(id, record, sets_in_samples));
    set("alignment", G_TYPE_STRING, id == Id::av1 ? "tu" : "au");
    if (!record.empty()) set("codec_data", GST_TYPE_BUFFER, coded_buffer(record, true).get());
  }
  if (format.width > 0 && format.height > 0) {
    set("width", G_TYPE_INT, format.width, "height", G_TYPE_INT, format.height);
  }
  if (const auto rate = format.frame_rate) {
    set("framerate", GST_TYPE_FRACTION, rate->numerator, rate->denominator);
  }
  return caps;
}

void describe_scan(GstStructure* caps, codecs::Scan woven) {
  if (woven == codecs::Scan::progressive) return;
  gst_structure_set(
      caps, "interlace-mode", G_TYPE_STRING, "interleaved", "field-order", G_TYPE_STRING,
      woven == codecs::Scan::top_field_first ? "top-field-first" : "bottom-field-first", nullptr);
}

Ptr<GstBuffer> coded_buffer(ByteView data, bool entry_point) {
  auto buffer =
      own(data.empty() ? gst_buffer_new() : gst_buffer_new_memdup(data.data(), data.size()));
  if (!entry_point) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
  return buffer;
}

}  // namespace hdrcast::media
