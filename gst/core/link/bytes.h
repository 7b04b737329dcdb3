// What HDMI's structures share: numbers with the low byte first, and sums that come to zero.
#pragma once

#include <numeric>

#include "core/base/bits.h"

namespace hdrcast::link {

inline constexpr std::uint32_t vivid_oui = 0x047503;
inline constexpr std::size_t oui_size = 3;

// Up to four bytes.
inline std::uint32_t little_endian(ByteView bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) value |= std::uint32_t{bytes[i]} << (8 * i);
  return value;
}

inline void append_little_endian(Bytes& bytes, std::uint32_t value, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) bytes.push_back(value >> (8 * i));
}

inline std::uint8_t byte_sum(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), 0U);
}

// For bytes whose sum is not zero: what their checksum is, and what it should be.
inline std::string checksum_complaint(ByteView bytes, std::uint8_t checksum) {
  const auto right = static_cast<std::uint8_t>(checksum - byte_sum(bytes));
  return "has a wrong checksum: 0x" + to_hex({&checksum, 1}) + ", where its bytes give 0x" +
         to_hex({&right, 1});
}

}  // namespace hdrcast::link
