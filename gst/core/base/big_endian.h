// Numbers of up to 8 bytes, with the highest byte first.
#pragma once

#include "core/base/bits.h"

namespace hdrcast {

inline std::uint64_t number_in(ByteView bytes) {
  std::uint64_t value = 0;
  for (const std::uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

inline void put_number(std::span<std::uint8_t> into, std::uint64_t value) {
  for (std::size_t index = into.size(); index-- > 0; value >>= 8) into[index] = value & 0xFF;
}

inline void append_number(Bytes& bytes, std::uint64_t value, std::size_t size) {
  bytes.resize(bytes.size() + size);
  put_number(std::span(bytes).last(size), value);
}

inline void append_bytes(Bytes& bytes, ByteView more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

}  // namespace hdrcast
