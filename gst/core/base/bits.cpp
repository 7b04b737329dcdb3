#include "core/base/bits.h"

#include <array>
#include <bit>
#include <string_view>

namespace hdrcast {

std::string to_hex(ByteView bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const std::uint8_t byte : bytes) {
    text += digits[byte >> 4];
    text += digits[byte & 15];
  }
  return text;
}

Bytes unescape(ByteView escaped) {
  Bytes plain;
  plain.reserve(escaped.size());
  int zeros = 0;
  for (const std::uint8_t byte : escaped) {
    if (byte != 3 || zeros < 2) plain.push_back(byte);
    zeros = byte == 0 ? zeros + 1 : 0;
  }
  return plain;
}

Bytes escape(ByteView plain) {
  Bytes escaped;
  escaped.reserve(plain.size() + plain.size() / 2);
  int zeros = 0;
  for (const std::uint8_t byte : plain) {
    if (zeros == 2 && byte <= 3) {
      escaped.push_back(3);
      zeros = 0;
    }
    escaped.push_back(byte);
    zeros = byte == 0 ? zeros + 1 : 0;
  }
  return escaped;
}

std::uint32_t crc32(ByteView bytes) {
  static constexpr auto crc_table = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
      std::uint32_t crc = byte << 24;
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 31 != 0 ? 0x04C11DB7 : 0);
      table[byte] = crc;
    }
    return table;
  }();
  std::uint32_t crc = 0xFFFFFFFF;
  for (const std::uint8_t byte : bytes) crc = crc << 8 ^ crc_table[crc >> 24 ^ byte];
  return crc;
}

namespace syntax {

std::optional<std::uint32_t> BitReader::read(int bits) {
  const std::size_t end = position_ + bits;
  if (end > bytes_.size() * 8) return std::nullopt;
  std::uint64_t window = 0;
  for (std::size_t byte = position_ / 8; byte * 8 < end; ++byte) {
    window = window << 8 | bytes_[byte];
  }
  position_ = end;
  return static_cast<std::uint32_t>(window >> (-end % 8) & ((std::uint64_t{1} << bits) - 1));
}

std::optional<std::uint32_t> BitReader::read_exp_golomb() {
  for (int zeros = 0; zeros < 32; ++zeros) {
    const auto bit = read(1);
    if (!bit) break;
    if (*bit == 0) continue;
    const auto suffix = read(zeros);
    if (!suffix) break;
    return (1U << zeros) - 1 + *suffix;
  }
  return std::nullopt;
}

void BitWriter::write(std::uint64_t value, int bits) {
  for (int bit = bits - 1; bit >= 0; --bit, ++position_) {
    if (position_ % 8 == 0) bytes_.push_back(0);
    bytes_.back() |= (value >> bit & 1) << (7 - position_ % 8);
  }
}

void BitWriter::write_exp_golomb(std::uint32_t value) {
  const std::uint64_t code = std::uint64_t{value} + 1;
  write(code, 2 * static_cast<int>(std::bit_width(code)) - 1);
}

}  // namespace syntax
}  // namespace hdrcast
