#include "codecs/avs/extensions.h"

#include <algorithm>

#include "core/formats/vivid/syntax.h"
#include "core/metadata/format.h"

namespace hdrcast::codecs::avs {
namespace {

using syntax::Strictness;

constexpr int display_id = 2;
constexpr int mastering_id = 10;
constexpr int vivid_id_and_type = 0x55;
constexpr std::uint32_t units_per_nit = 10000;

template <class Coder>
class Marked final : public Coder {
 public:
  using Coder::Coder;

  void marker() override { this->constant("marker_bit", 1, 1); }
};

Bytes ended(syntax::Writer& writer) {
  writer.bits().write(1, 1);  // stuffing_bit
  return writer.bits().bytes();
}

Bytes with_markers(ByteView payload) {
  vivid::Metadata metadata = vivid::read(payload);
  Marked<syntax::Writer> writer(Strictness::lenient);
  walk(writer, metadata);
  return ended(writer);
}

Bytes without_markers(ByteView marked) {
  vivid::Metadata metadata;
  Marked<syntax::Reader> reader(marked);
  walk(reader, metadata);
  return vivid::write(std::move(metadata), Strictness::lenient);
}

bool is_later_version(ByteView payload) {
  const auto kind = metadata::recognise(payload);
  return kind && kind->version > 1;
}

// Table 4 holds for any oriented code, so a later version is taken if it fits to the last bit.
using Conversion = Bytes (*)(ByteView);
std::optional<Bytes> convert_later_version(ByteView given, Conversion forth, Conversion back) {
  constexpr std::size_t version_byte = 4;
  constexpr std::uint8_t version_1 = 5;
  Bytes as_first(given.begin(), given.end());
  while (as_first.back() == 0) as_first.pop_back();
  as_first[version_byte] = version_1;
  try {
    Bytes converted = forth(as_first);
    if (back(converted) != as_first) return std::nullopt;
    converted[version_byte] = given[version_byte];
    return converted;
  } catch (const syntax::Error&) {
    return std::nullopt;
  }
}

// The peak is in cd/m² here.
void walk_mastering(syntax::Walker& w, metadata::MasteringDisplay& display,
                    metadata::ContentLightLevel& level) {
  const auto field = [&](std::string_view name, auto& value) {
    w.u(name, value, 16);
    w.marker();
  };
  w.constant("extension_id", mastering_id, 4);
  w.each(display.display_primaries, [&](metadata::CodedChromaticity& primary) {
    field("display_primaries_x", primary.x);
    field("display_primaries_y", primary.y);
  });
  field("white_point_x", display.white_point.x);
  field("white_point_y", display.white_point.y);
  field("max_display_mastering_luminance", display.max_display_mastering_luminance);
  field("min_display_mastering_luminance", display.min_display_mastering_luminance);
  field("max_content_light_level", level.max_content_light_level);
  field("max_picture_average_light_level", level.max_pic_average_light_level);
  w.padding("reserved_bits", 16);
}

}  // namespace

Extension extension_of(ByteView body) {
  if (body.empty()) return Extension::other;
  if (body[0] == vivid_id_and_type) return Extension::vivid;
  if (body[0] >> 4 == mastering_id) return Extension::mastering;
  return body[0] >> 4 == display_id ? Extension::display : Extension::other;
}

std::optional<Bytes> read_vivid(ByteView body) {
  const ByteView marked = vivid_prefix(body);
  if (!is_later_version(marked)) return without_markers(marked);
  return convert_later_version(marked, without_markers, with_markers);
}

Bytes write_vivid(ByteView payload) {
  auto body = is_later_version(payload)
                  ? convert_later_version(payload, with_markers, without_markers)
                  : with_markers(payload);
  if (!body) throw syntax::Error("the marker bits of this version are not known");
  body->insert(body->begin(), vivid_id_and_type);
  return std::move(*body);
}

metadata::StaticMetadata read_mastering(ByteView body) {
  metadata::MasteringDisplay display;
  metadata::ContentLightLevel level;
  Marked<syntax::Reader> reader(body);
  walk_mastering(reader, display, level);
  display.max_display_mastering_luminance *= units_per_nit;
  metadata::StaticMetadata statics;
  if (display != metadata::MasteringDisplay{}) statics.mastering = display;
  if (level != metadata::ContentLightLevel{}) statics.light_level = level;
  return statics;
}

Bytes write_mastering(const metadata::StaticMetadata& statics) {
  auto display = statics.mastering.value_or(metadata::MasteringDisplay{});
  auto level = statics.light_level.value_or(metadata::ContentLightLevel{});
  std::uint32_t& peak = display.max_display_mastering_luminance;
  peak = (std::uint64_t{peak} + units_per_nit / 2) / units_per_nit;
  Marked<syntax::Writer> writer(Strictness::lenient);
  walk_mastering(writer, display, level);
  return ended(writer);
}

}  // namespace hdrcast::codecs::avs
