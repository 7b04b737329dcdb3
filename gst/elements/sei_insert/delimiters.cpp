#include "elements/sei_insert/delimiters.h"

#include "codecs/framer_roles.h"
#include "codecs/records.h"
#include "codecs/splices.h"
#include "common/pads.h"
#include "core/base/big_endian.h"

namespace hdrcast::elements::sei_insert {
namespace {

using codecs::Id;

// Whether a pad on the way from ours is made for such caps.
bool reaches(GstPad* ours, const char* text) {
  const auto wanted = common::own(gst_caps_from_string(text));
  return common::leads_to(ours, [&](GstPad* pad) {
    const auto caps = common::own(gst_pad_get_pad_template_caps(pad));
    return !gst_caps_is_any(caps.get()) && gst_caps_can_intersect(caps.get(), wanted.get());
  });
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
