#include "core/formats/dolby_vision/wrappers.h"

#include <algorithm>

#include "core/base/big_endian.h"
#include "core/base/walker.h"
#include "core/metadata/message.h"

namespace hdrcast::dolby_vision {
namespace {

constexpr std::uint8_t nal_prefix = 0x19;
constexpr std::uint8_t last_byte = 0x80;
constexpr std::size_t ending_size = 5;  // The CRC and that byte.

// The container's fixed bits, after the prefix and after its content.
constexpr int opening_bits = 3;
constexpr int closing = 0x400;
constexpr int closing_bits = 17;

ByteView without_trailing_zeros(ByteView bytes) {
  while (!bytes.empty() && bytes.back() == 0) bytes = bytes.first(bytes.size() - 1);
  return bytes;
}

// Each byte of the size has a flag behind it, which says that another follows.
Bytes contained(ByteView content) {
  syntax::BitWriter bits;
  for (const std::uint8_t byte : t35_prefix) bits.write(byte, 8);
  bits.write(1, opening_bits);
  if (content.size() > 0xFF) bits.write(((content.size() >> 8) - 1) << 1 | 1, 9);
  bits.write((content.size() & 0xFF) << 1, 9);
  for (const std::uint8_t byte : content) bits.write(byte, 8);
  bits.write(closing, closing_bits);
  bits.write(0xFF, static_cast<int>(-bits.position() % 8));
  return bits.bytes();
}

struct Content {
  Bytes bytes;
  bool is_cut = false;
};

Content content_of(ByteView payload) {
  syntax::BitReader bits(payload.subspan(std::min(t35_prefix.size(), payload.size())));
  bits.read(opening_bits);
  std::size_t size = 0;
  for (bool more = true; more && size <= metadata::max_payload_size;) {
    const std::uint32_t part = bits.read(9).value_or(0);
    more = (part & 1) != 0;
    size += part >> 1;
    if (more) size = (size + 1) << 8;
  }
  Content content{Bytes(std::min(size, bits.left() / 8)), size > bits.left() / 8};
  for (std::uint8_t& byte : content.bytes) byte = bits.read(8).value();
  content.bytes.resize(without_trailing_zeros(content.bytes).size());
  return content;
}

}  // namespace

Bytes payload_of_data(Bytes data) {
  append_number(data, crc32(data), 4);
  data.push_back(last_byte);
  return contained(data);
}

Bytes data_of(ByteView payload) {
  auto [bytes, is_cut] = content_of(payload);
  if (!is_cut) bytes.resize(bytes.size() - std::min(bytes.size(), ending_size));
  return bytes;
}

Bytes checked_data_of(ByteView payload) {
  auto [bytes, is_cut] = content_of(payload);
  if (is_cut || bytes.size() <= ending_size || bytes.back() != last_byte) {
    throw syntax::Error("rpu_data_crc32 lies past the end of the message");
  }
  if (crc32(ByteView(bytes).first(bytes.size() - 1)) != 0)
    throw syntax::Error("rpu_data_crc32 is wrong");
  bytes.resize(bytes.size() - ending_size);
  return bytes;
}

std::optional<Bytes> payload_of_body(ByteView body) {
  if (body.empty() || body.front() != nal_prefix) return std::nullopt;
  // Of a longer one, this is enough for it to be refused.
  const Bytes plain =
      unescape(body.subspan(1, std::min(body.size() - 1, 2 * metadata::max_payload_size)));
  const ByteView content = without_trailing_zeros(plain);
  Bytes payload = contained(content);
  payload.resize(payload.size() + plain.size() - content.size());
  return payload;
}

Bytes body_of(ByteView payload) {
  Bytes body = escape(content_of(payload).bytes);
  body.insert(body.begin(), nal_prefix);
  body.resize(body.size() + payload.size() - without_trailing_zeros(payload).size());
  return body;
}

}  // namespace hdrcast::dolby_vision
