// Reading and writing bit strings, most significant bit first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace hdrcast {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

// Lower case, with no separators.
std::string to_hex(ByteView bytes);

// Removes the emulation prevention bytes (H.265 7.4.2).
Bytes unescape(ByteView escaped);
// Puts them in.
Bytes escape(ByteView plain);

// CRC-32/MPEG-2 (H.222.0 annex A). It is 0 over bytes that end in their own CRC.
std::uint32_t crc32(ByteView bytes);

namespace syntax {

class BitReader {
 public:
  explicit BitReader(ByteView bytes) : bytes_(bytes) {}

  // Up to 32 bits. Empty if the bytes end first.
  std::optional<std::uint32_t> read(int bits);
  // ue(v) of H.265 9.2. Empty if the bytes end first or the value needs more than 32 bits.
  std::optional<std::uint32_t> read_exp_golomb();

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::size_t left() const { return 8 * bytes_.size() - position_; }

 private:
  ByteView bytes_;
  std::size_t position_ = 0;
};

class BitWriter {
 public:
  // The low `bits` bits of the value, up to 64.
  void write(std::uint64_t value, int bits);
  void write_exp_golomb(std::uint32_t value);

  [[nodiscard]] std::size_t position() const { return position_; }
  // A last partial byte is filled with zeros.
  [[nodiscard]] const Bytes& bytes() const { return bytes_; }

 private:
  Bytes bytes_;
  std::size_t position_ = 0;
};

}  // namespace syntax
}  // namespace hdrcast
