#include "elements/sei_insert/delimiters.h"

#include "codecs/framer_roles.h"
#include "codecs/records.h"
#include "codecs/splices.h"
#include "common/gst_ptr.h"
#include "core/base/big_endian.h"

namespace hdrcast::elements::sei_insert {
namespace {

using codecs::Id;

// Whether this pad, or any that it leads to away from us, is made for such caps.
gboolean leads_to(GstPad* pad, gpointer wanted) {
  const auto own_caps = common::own(gst_pad_get_pad_template_caps(pad));
  const auto* caps = static_cast<const GstCaps*>(wanted);
  if (!gst_caps_is_any(own_caps.get()) && gst_caps_can_intersect(own_caps.get(), caps)) return TRUE;
  const common::Ptr<GstPad> peer(gst_pad_get_peer(pad));
  return peer && gst_pad_forward(peer.get(), leads_to, wanted);
}

bool reaches(GstPad* pad, const char* caps) {
  return leads_to(pad, common::own(gst_caps_from_string(caps)).get());
}

}  // namespace

bool needs_delimiters(GstPad* sink, GstPad* source) {
  return reaches(sink, "video/x-raw(ANY)") || reaches(source, "video/mpegts");
}

void add_delimiter(Id codec, ByteView bytes, const codecs::AccessUnit& unit,
                   std::vector<codecs::Splice>& splices) {
  const codecs::NalLayout& layout = unit.layout;
  if (layout.delimiter_end > 0 || !layout.picture_start) return;
  // x265enc puts its first parameter sets ahead of x265's delimiter.
  const ByteView head = bytes.first(layout.parameter_sets.empty() ? 0 : *layout.picture_start);
  for (const ByteView nal : codecs::split_byte_stream(head).units) {
    if (read_header(codec, nal).role != codecs::Role::delimiter) continue;
    constexpr std::size_t start_code_size = 3;
    const auto offset = static_cast<std::size_t>(nal.data() - bytes.data());
    add_splice_ahead(splices, {{offset - start_code_size, start_code_size + nal.size()}});
  }
  codecs::Splice delimiter{{}, {0, 0, 0, 1}};
  append_bytes(delimiter.bytes, delimiter_for(codec, layout.new_sei_header,
                                              unit.picture && unit.picture->random_access));
  add_splice_ahead(splices, std::move(delimiter));
}

}  // namespace hdrcast::elements::sei_insert
