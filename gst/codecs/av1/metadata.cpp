#include "codecs/av1/metadata.h"

#include <algorithm>

#include "codecs/av1/obu.h"

namespace hdrcast::codecs::av1 {
namespace {

using metadata::MasteringDisplay;

constexpr std::uint8_t light_level_type = 1;
constexpr std::uint8_t mastering_type = 2;
constexpr std::uint8_t t35_type = 4;
constexpr std::uint8_t trailing_byte = 0x80;

// The codes for 1. But for the peak's, AV1's are the finer, so an SEI value comes back unchanged.
struct Units {
  std::uint64_t chromaticity;
  std::uint64_t peak;
  std::uint64_t black;
  std::uint64_t largest_chromaticity;
};

constexpr Units sei_units{50000, 10000, 10000, 50000};
constexpr Units obu_units{1 << 16, 1 << 8, 1 << 14, 0xFFFF};

Bytes rescaled(MasteringDisplay display, const Units& from, const Units& to) {
  const auto scale = [&](auto& value, std::uint64_t Units::* unit, std::uint64_t largest) {
    value = std::min((value * to.*unit + from.*unit / 2) / from.*unit, largest);
  };
  const auto scale_point = [&](metadata::CodedChromaticity& point) {
    scale(point.x, &Units::chromaticity, to.largest_chromaticity);
    scale(point.y, &Units::chromaticity, to.largest_chromaticity);
  };
  std::ranges::for_each(display.display_primaries, scale_point);
  scale_point(display.white_point);
  scale(display.max_display_mastering_luminance, &Units::peak, UINT32_MAX);
  scale(display.min_display_mastering_luminance, &Units::black, UINT32_MAX);
  return write_fields(display, syntax::Strictness::lenient);
}

// The two have the same fields, but AV1 lists red first and SEI last.
Bytes mastering_to_sei(ByteView fields) {
  MasteringDisplay display = metadata::read_mastering_display(fields);
  const auto [red, green, blue] = display.display_primaries;
  display.display_primaries = {green, blue, red};
  return rescaled(display, obu_units, sei_units);
}

Bytes mastering_to_obu(ByteView fields) {
  MasteringDisplay display = metadata::read_mastering_display(fields);
  const auto [green, blue, red] = in_standard_order(display.display_primaries);
  display.display_primaries = {red, green, blue};
  return rescaled(display, sei_units, obu_units);
}

// Where an encoder has left the trailing bits out, every byte is the message's.
ByteView without_trailing_bits(ByteView bytes) {
  std::size_t size = bytes.size();
  while (size > 0 && bytes[size - 1] == 0) --size;
  return size > 0 && bytes[size - 1] == trailing_byte ? bytes.first(size - 1) : bytes;
}

Bytes payload_of(std::uint8_t type, Bytes fields) {
  fields.insert(fields.begin(), type);
  fields.push_back(trailing_byte);
  return fields;
}

}  // namespace

std::optional<metadata::SeiMessage> read_metadata(ByteView payload) {
  const auto type = take_leb128(payload);
  if (!type) throw syntax::Error("metadata_type lies past its end");
  switch (*type) {
    case light_level_type:
      return metadata::SeiMessage{metadata::SeiType::content_light_level,
                                  metadata::write(metadata::read_content_light_level(payload))};
    case mastering_type:
      return metadata::SeiMessage{metadata::SeiType::mastering_display, mastering_to_sei(payload)};
    case t35_type:
      payload = without_trailing_bits(payload);
      return metadata::SeiMessage{metadata::SeiType::registered_user_data,
                                  {payload.begin(), payload.end()}};
    default:
      return std::nullopt;
  }
}

std::optional<Bytes> write_metadata(const metadata::SeiMessage& message) {
  switch (message.type) {
    case metadata::SeiType::content_light_level:
      return payload_of(light_level_type, message.payload);
    case metadata::SeiType::mastering_display:
      return payload_of(mastering_type, mastering_to_obu(message.payload));
    case metadata::SeiType::registered_user_data:
      return payload_of(t35_type, message.payload);
    default:
      return std::nullopt;
  }
}

}  // namespace hdrcast::codecs::av1
