#include "codecs/av1/obu.h"

#include <algorithm>

namespace hdrcast::codecs::av1 {
namespace {

constexpr std::uint8_t forbidden_bit = 0x80;
constexpr std::uint8_t extension_flag = 4;
constexpr std::uint8_t size_flag = 2;
constexpr std::uint8_t more_bytes = 0x80;

Obu read_obu(ByteView data, std::size_t offset) {
  const auto header = read_obu_header(data.subspan(offset));
  if (!header) throw syntax::Error("its header is cut short");
  const ByteView rest = data.subspan(offset + header->header_size);
  const std::size_t size = header->payload_size.value_or(rest.size());
  if (size > rest.size()) {
    throw syntax::Error("obu_size is " + std::to_string(size) + " but only " +
                        std::to_string(rest.size()) + " bytes follow");
  }
  return {*header, {offset, header->header_size + size}, rest.first(size)};
}

}  // namespace

std::optional<std::uint32_t> take_leb128(ByteView& rest) {
  constexpr std::size_t longest = 8;
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < longest; ++i) {
    if (i == rest.size()) return std::nullopt;
    value |= std::uint64_t{rest[i] & 0x7FU} << (7 * i);
    if (rest[i] & more_bytes) continue;
    if (!std::in_range<std::uint32_t>(value)) break;
    rest = rest.subspan(i + 1);
    return value;
  }
  throw syntax::Error("a size or type has more than 32 bits");
}

std::optional<ObuHeader> read_obu_header(ByteView data) {
  if (data.empty()) return std::nullopt;
  if (data[0] & forbidden_bit) throw syntax::Error("obu_forbidden_bit is 1 but must be 0");
  ObuHeader header{.type = static_cast<ObuType>(data[0] >> 3)};
  ByteView rest = data.subspan(1);
  if (data[0] & extension_flag) {
    if (rest.empty()) return std::nullopt;
    header.extension = rest[0];
    rest = rest.subspan(1);
  }
  if (data[0] & size_flag) {
    header.payload_size = take_leb128(rest);
    if (!header.payload_size) return std::nullopt;
  }
  header.header_size = data.size() - rest.size();
  return header;
}

Obus split_obus(ByteView data) {
  // A temporal unit of any level has fewer tiles than this.
  constexpr std::size_t most_obus = 65536;
  Obus obus;
  try {
    while (obus.end() < data.size()) {
      if (obus.units.size() == most_obus) {
        throw syntax::Error("it is past the limit of " + std::to_string(most_obus) +
                            " for a picture, and the rest are not read");
      }
      obus.units.push_back(read_obu(data, obus.end()));
    }
  } catch (const syntax::Error& error) {
    obus.fault = error.what();
  }
  return obus;
}

Bytes write_obu(ObuType type, std::optional<std::uint8_t> extension, ByteView payload) {
  Bytes obu;
  obu.push_back(static_cast<int>(type) << 3 | (extension ? extension_flag : 0) | size_flag);
  if (extension) obu.push_back(*extension);
  std::size_t size = payload.size();
  for (; size >= more_bytes; size >>= 7) obu.push_back(size | more_bytes);
  obu.push_back(size);
  std::ranges::copy(payload, std::back_inserter(obu));
  return obu;
}

}  // namespace hdrcast::codecs::av1
