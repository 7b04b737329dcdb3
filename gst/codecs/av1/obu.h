// AV1's open bitstream units, in the low-overhead format (5.2 and 5.3).
#pragma once

#include "codecs/access_unit.h"

namespace hdrcast::codecs::av1 {

enum class ObuType : std::uint8_t {
  sequence_header = 1,
  temporal_delimiter = 2,
  frame_header = 3,
  metadata = 5,
  frame = 6,
};

struct ObuHeader {
  ObuType type{};
  std::optional<std::uint8_t> extension;    // The temporal and the spatial layer.
  std::size_t header_size = 0;              // With the size field.
  std::optional<std::size_t> payload_size;  // With none, the OBU runs to the end of its sample.

  [[nodiscard]] bool starts_frame() const {
    return type == ObuType::frame || type == ObuType::frame_header;
  }
  [[nodiscard]] int spatial_layer() const { return extension.value_or(0) >> 3 & 3; }
};

// Empty if the data ends inside the header. Throws syntax::Error if no OBU can start like this.
std::optional<ObuHeader> read_obu_header(ByteView data);

// Takes a leb128() from the front. Empty if the data ends first. Throws syntax::Error past 32 bits.
std::optional<std::uint32_t> take_leb128(ByteView& rest);

struct Obu : ObuHeader {
  Extent extent;  // From its header on.
  ByteView payload;
};

struct Obus {
  std::vector<Obu> units;
  std::optional<std::string> fault;  // Of what follows the last unit.

  [[nodiscard]] std::size_t end() const { return units.empty() ? 0 : units.back().extent.end(); }
};

Obus split_obus(ByteView data);
Bytes write_obu(ObuType type, std::optional<std::uint8_t> extension, ByteView payload);

}  // namespace hdrcast::codecs::av1
