#include "elements/hdr_tsmux_desc/output_caps.h"

#include "containers/ts/rewriter.h"

namespace hdrcast::elements::tsmux_desc {
namespace {

using common::own;

Bytes stream_header_of(const GstStructure* structure) {
  Bytes bytes;
  const GValue* array = gst_structure_get_value(structure, "streamheader");
  if (!array || !GST_VALUE_HOLDS_ARRAY(array)) return bytes;
  for (guint i = 0; i < gst_value_array_get_size(array); ++i) {
    const GValue* item = gst_value_array_get_value(array, i);
    if (!GST_VALUE_HOLDS_BUFFER(item)) continue;
    ts::append(bytes, common::MappedBuffer(gst_value_get_buffer(item)).bytes());
  }
  return bytes;
}

// One buffer for each packet, as mpegtsmux has it.
void set_stream_header(GstStructure* structure, const std::vector<ts::PlacedPacket>& slots) {
  GValue array = G_VALUE_INIT;
  gst_value_array_init(&array, slots.size());
  for (const ts::PlacedPacket& slot : slots) {
    Bytes bytes;
    slot.append_to(bytes);
    auto buffer = own(gst_buffer_new_memdup(bytes.data(), bytes.size()));
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_HEADER);
    GValue item = G_VALUE_INIT;
    gst_value_take_buffer(g_value_init(&item, GST_TYPE_BUFFER), buffer.release());
    gst_value_array_append_and_take_value(&array, &item);
  }
  gst_structure_take_value(structure, "streamheader", &array);
}

}  // namespace

common::Ptr<GstCaps> output_caps(const GstCaps* input, std::size_t packet_size,
                                 const ts::TableEditor& editor) {
  auto caps = own(input ? gst_caps_copy(input) : gst_caps_from_string(transport_caps));
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  gst_structure_set(structure, "systemstream", G_TYPE_BOOLEAN, TRUE, nullptr);
  if (packet_size > 0) {
    gst_structure_set(structure, "packetsize", G_TYPE_INT, static_cast<int>(packet_size), nullptr);
  }
  const std::vector<ts::PlacedPacket> header =
      ts::rewrite_apart(stream_header_of(structure), editor);
  if (!header.empty()) set_stream_header(structure, header);
  return caps;
}

}  // namespace hdrcast::elements::tsmux_desc
