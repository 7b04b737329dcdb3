// Places ST 2108-1 packets among the others on a v210 line (SMPTE ST 291-1). Those keep all ten
// bits of their words and their channel, which they would lose if the line were encoded anew.
#pragma once

#include <optional>

#include "core/base/bits.h"

namespace hdrcast::sdi {

// Of ten bits.
using Words = std::vector<std::uint16_t>;

// The flag, DID, SDID and count that come before a packet's user data.
inline constexpr std::size_t packet_header_words = 6;

// Nothing if the packet is cut, or does not match its checksum.
std::optional<Bytes> user_data_of(const Words& packet);

class Line {
 public:
  // At blanking level.
  explicit Line(int width);
  Line(ByteView v210, int width);

  // The bytes that hold `width` pixels, in whole groups of six.
  static std::size_t size_of(int width) { return (width + 5) / 6 * 16; }

  // The channel that takes new packets: luma, or in standard definition the only one.
  [[nodiscard]] const Words& first_channel() const { return channels_.front(); }

  // Closes the gaps, since receivers stop at the first. Gives the packets, damaged or not.
  std::vector<Words> remove_hdr_packets();
  // Puts a whole packet behind the last. False if there is no room.
  bool append(const Words& packet);

  void write_to(std::span<std::uint8_t> v210) const;

 private:
  [[nodiscard]] std::uint16_t blanking(std::size_t channel, std::size_t index) const;
  [[nodiscard]] std::size_t place_of(std::size_t channel, std::size_t index) const;

  std::vector<Words> channels_;
};

}  // namespace hdrcast::sdi
