#include "elements/sei_insert/headers.h"

#include <gst/video/video.h>

#include "codecs/records.h"
#include "containers/mp4/configuration.h"
#include "core/base/big_endian.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::elements::sei_insert {
namespace {

using codecs::Id;
using codecs::Scan;

// H.273 8.7. Caps that state none stand for MPEG-2's, as the codecs' default does.
int chroma_location_of(const GstStructure* caps) {
  const gchar* text = gst_structure_get_string(caps, "chroma-site");
  const auto site = text ? gst_video_chroma_site_from_string(text) : GST_VIDEO_CHROMA_SITE_UNKNOWN;
  if (site == GST_VIDEO_CHROMA_SITE_UNKNOWN) return 0;
  return ((site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0 ? 2 : 0) +
         ((site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0 ? 0 : 1);
}

bool says(const GstStructure* caps, const char* field, const char* value) {
  return g_strcmp0(gst_structure_get_string(caps, field), value) == 0;
}

}  // namespace

void Headers::read_caps(Id codec, const GstStructure* caps) {
  if (codec != codec_) *this = {};
  codec_ = codec;
  caps_are_new_ = true;
  record_.clear();
  if (codec != Id::h264 && codec != Id::h265) return;

  stated_.chroma_location = chroma_location_of(caps);
  stated_.scan = Scan::progressive;
  if (says(caps, "interlace-mode", "interleaved") || says(caps, "interlace-mode", "mixed")) {
    const bool bottom_first = says(caps, "field-order", "bottom-field-first");
    stated_.scan = bottom_first ? Scan::bottom_field_first : Scan::top_field_first;
    guesses_field_order_ = !bottom_first && !says(caps, "field-order", "top-field-first");
  }
  const GValue* record = gst_structure_get_value(caps, "codec_data");
  if (record && GST_VALUE_HOLDS_BUFFER(record) && !says(caps, "stream-format", "byte-stream")) {
    append_bytes(record_, common::MappedBuffer(gst_value_get_buffer(record)).bytes());
  }
}

std::size_t Headers::length_size() const {
  return record_.empty() ? 0 : read_record(codec_, record_).length_size;
}

bool Headers::choose_editor(const codecs::AccessUnit& unit, const codecs::Presentation& wanted,
                            metadata::FormatSet strip) {
  const bool caps_are_new = std::exchange(caps_are_new_, false);
  // Muxers stop if the codec_data changes, so that follows only the input's.
  const bool can_change = !unit.layout.length_size || caps_are_new;
  const bool changes = (!has_begun_ || (unit.idr && can_change)) && wanted != editor_.wanted();
  if (changes || !has_begun_) editor_ = {codec_, wanted};
  has_begun_ = true;
  if (caps_are_new) {
    edited_record_ = record_.empty()
                         ? record_
                         : mp4::without_formats(codec_, editor_.edit_record(record_), strip);
  }
  return changes;
}

Headers::Result Headers::write(ByteView bytes, const codecs::AccessUnit& unit,
                               const Picture& picture, metadata::FormatSet strip) {
  const codecs::NalLayout& layout = unit.layout;
  const auto [relayed, newly_encoded, has_time_code, is_ictcp] = picture;
  stated_.has_time_codes |= has_time_code && codec_ == Id::h264;
  if (unit.is_frame() && (codec_ == Id::h264 || codec_ == Id::h265)) {
    stated_.matrix = is_ictcp ? std::optional<std::uint8_t>(media::ictcp_matrix) : std::nullopt;
  }
  const codecs::Presentation wanted = relayed ? codecs::Presentation{} : stated_;
  const bool changes = choose_editor(unit, wanted, strip);

  Result result{.is_waiting = unit.picture && !unit.picture->second_field && !layout.length_size &&
                              !relayed && wanted != editor_.wanted()};
  const auto edit = [&](ByteView nal) { return editor_.edit_set(nal); };
  for (const codecs::ParameterSet& set : layout.parameter_sets) {
    const ByteView nal = bytes.subspan(set.nal.offset, set.nal.size);
    const Bytes edited = edit(nal);
    const std::size_t length_size = layout.length_size.value_or(0);
    if (std::ranges::equal(edited, nal)) continue;
    codecs::Splice splice{{set.nal.offset - length_size, length_size + nal.size()}};
    append_number(splice.bytes, edited.size(), length_size);
    append_bytes(splice.bytes, edited);
    result.splices.push_back(std::move(splice));
  }
  if (layout.length_size) {
    sets_ = {};
  } else {
    sets_.follow(bytes, layout);
    if ((newly_encoded || changes) && unit.entry_point && unit.picture)
      sets_.repeat(layout, result.splices, edit);
  }
  return result;
}

void Headers::describe(GstStructure* caps) const {
  if (caps_are_new_ || edited_record_ == record_) return;
  gst_structure_set(caps, "codec_data", GST_TYPE_BUFFER,
                    media::coded_buffer(edited_record_, true).get(), nullptr);
}

}  // namespace hdrcast::elements::sei_insert
