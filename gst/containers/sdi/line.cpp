#include "containers/sdi/line.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "containers/sdi/packets.h"

namespace hdrcast::sdi {
namespace {

constexpr int narrowest_hd = 1280;
constexpr std::array<std::uint16_t, 3> data_flag{0x000, 0x3FF, 0x3FF};

struct Span {
  std::ptrdiff_t begin = 0;
  std::ptrdiff_t end = 0;
  std::ptrdiff_t claimed_end = 0;  // By its data count.
  bool is_hdr = false;
};

std::optional<Span> find_packet(const Words& words, std::ptrdiff_t from) {
  const auto flag =
      std::search(words.begin() + from, words.end(), data_flag.begin(), data_flag.end());
  if (std::cmp_less(words.end() - flag, packet_header_words)) return std::nullopt;
  const std::ptrdiff_t begin = flag - words.begin();
  const std::ptrdiff_t end = begin + std::ptrdiff_t{packet_header_words} + (flag[5] & 0xFF) + 1;
  // No packet can hold the flag, so one that follows starts a packet, whatever the count says.
  const auto next = std::search(flag + 1, words.end(), data_flag.begin(), data_flag.end());
  return Span{begin, std::min(end, next - words.begin()), std::min(end, std::ssize(words)),
              (flag[3] & 0xFF) == did && (flag[4] & 0xFF) == sdid};
}

std::ptrdiff_t end_of_packets(const Words& words) {
  std::ptrdiff_t end = 0;
  for (auto packet = find_packet(words, 0); packet; packet = find_packet(words, packet->end)) {
    end = std::max(end, packet->claimed_end);
  }
  return end;
}

// v210 has three words in each 32 bits, little-endian, so a word lies within two bytes.
struct Position {
  explicit Position(std::size_t place) : byte(place / 3 * 4 + place % 3), shift(place % 3 * 2) {}

  std::size_t byte;
  std::size_t shift;
};

}  // namespace

std::optional<Bytes> user_data_of(const Words& packet) {
  if (packet.size() <= packet_header_words) return std::nullopt;
  const auto data = packet.begin() + packet_header_words;
  const auto checksum = packet.end() - 1;
  // ST 291-1: nine bits of the sum from the DID on, and the inverse of the ninth.
  const int sum = std::accumulate(packet.begin() + data_flag.size(), checksum, 0) & 0x1FF;
  if (checksum - data != (data[-1] & 0xFF) || *checksum != (sum | (~sum & 0x100) << 1)) {
    return std::nullopt;
  }
  return Bytes(data, checksum);
}

Line::Line(int width) {
  // GStreamer's parser does not look at a last group of fewer than six pixels.
  const std::size_t pixels = width / 6 * 6;
  channels_ =
      width < narrowest_hd ? std::vector(1, Words(2 * pixels)) : std::vector(2, Words(pixels));
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t index = 0; index < channels_[channel].size(); ++index) {
      channels_[channel][index] = blanking(channel, index);
    }
  }
}

Line::Line(ByteView v210, int width) : Line(width) {
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t index = 0; index < channels_[channel].size(); ++index) {
      const Position at(place_of(channel, index));
      channels_[channel][index] = (v210[at.byte] | v210[at.byte + 1] << 8) >> at.shift & 0x3FF;
    }
  }
}

// Chroma and luma take turns, chroma first.
std::size_t Line::place_of(std::size_t channel, std::size_t index) const {
  return channels_.size() == 1 ? index : 2 * index + 1 - channel;
}

std::uint16_t Line::blanking(std::size_t channel, std::size_t index) const {
  return place_of(channel, index) % 2 == 1 ? 0x040 : 0x200;
}

std::vector<Words> Line::remove_hdr_packets() {
  std::vector<Words> removed;
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    Words& words = channels_[channel];
    std::ptrdiff_t used = end_of_packets(words);
    std::ptrdiff_t from = 0;
    while (const auto packet = find_packet(words, from)) {
      from = packet->is_hdr ? packet->begin : packet->end;
      if (!packet->is_hdr) continue;
      removed.emplace_back(words.begin() + packet->begin, words.begin() + packet->end);
      const std::ptrdiff_t end = std::max(used, packet->end);
      std::copy(words.begin() + packet->end, words.begin() + end, words.begin() + packet->begin);
      used = end - (packet->end - packet->begin);
      for (std::ptrdiff_t index = used; index < end; ++index)
        words[index] = blanking(channel, index);
    }
  }
  return removed;
}

bool Line::append(const Words& packet) {
  Words& words = channels_.front();
  const std::ptrdiff_t used = end_of_packets(words);
  // GStreamer's parser misses a packet that ends within two words of the line's end.
  const std::ptrdiff_t margin = channels_.size() == 1 ? 2 : 0;
  if (std::ssize(packet) > std::ssize(words) - margin - used) return false;
  std::ranges::copy(packet, words.begin() + used);
  return true;
}

void Line::write_to(std::span<std::uint8_t> v210) const {
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    for (std::size_t index = 0; index < channels_[channel].size(); ++index) {
      const Position at(place_of(channel, index));
      const unsigned others = (v210[at.byte] | v210[at.byte + 1] << 8) & ~(0x3FFU << at.shift);
      const unsigned pair = others | channels_[channel][index] << at.shift;
      v210[at.byte] = pair & 0xFF;
      v210[at.byte + 1] = pair >> 8;
    }
  }
}

}  // namespace hdrcast::sdi
