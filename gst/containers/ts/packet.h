// The transport packet (H.222.0 2.4.3).
#pragma once

#include <array>
#include <chrono>

#include "core/base/bits.h"

namespace hdrcast::ts {

using Pid = std::uint16_t;
using Time = std::chrono::nanoseconds;

inline constexpr Pid pat_pid = 0x00;
inline constexpr Pid nit_pid = 0x10;
inline constexpr Pid sdt_pid = 0x11;
inline constexpr Pid eit_pid = 0x12;
inline constexpr Pid tdt_pid = 0x14;
inline constexpr Pid null_pid = 0x1FFF;
inline constexpr Pid no_pid = 0x2000;

inline constexpr std::uint8_t sync_byte = 0x47;
inline constexpr std::uint8_t stuffing_byte = 0xFF;

constexpr std::uint16_t read16(ByteView bytes, std::size_t at) {
  return static_cast<std::uint16_t>(bytes[at] << 8 | bytes[at + 1]);
}

constexpr Pid read_pid(ByteView bytes, std::size_t at) { return read16(bytes, at) & null_pid; }

inline void append16(Bytes& bytes, std::size_t value) {
  bytes.push_back(static_cast<std::uint8_t>(value >> 8));
  bytes.push_back(static_cast<std::uint8_t>(value));
}

inline void append(Bytes& bytes, ByteView more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

struct Packet {
  static constexpr std::size_t size = 188;
  static constexpr std::size_t header_size = 4;
  static constexpr std::size_t max_payload = size - header_size;

  // All stuffing, with a counter of 0.
  static Packet blank(Pid pid) {
    Packet packet{};
    packet.bytes.fill(stuffing_byte);
    packet.bytes[0] = sync_byte;
    packet.bytes[1] = static_cast<std::uint8_t>(pid >> 8);
    packet.bytes[2] = static_cast<std::uint8_t>(pid);
    packet.bytes[3] = 0x10;
    return packet;
  }

  // A packet with a damaged sync byte belongs to no PID.
  [[nodiscard]] Pid pid() const { return bytes[0] == sync_byte ? read_pid(bytes, 1) : no_pid; }
  [[nodiscard]] bool has_error() const { return (bytes[1] & 0x80) != 0; }
  [[nodiscard]] bool starts_unit() const { return (bytes[1] & 0x40) != 0; }
  [[nodiscard]] bool scrambled() const { return (bytes[3] & 0xC0) != 0; }
  [[nodiscard]] bool has_adaptation() const { return (bytes[3] & 0x20) != 0; }
  [[nodiscard]] bool has_payload() const { return (bytes[3] & 0x10) != 0; }
  // The counter may jump here, and on the PID of a PCR the time base too.
  [[nodiscard]] bool is_discontinuous() const {
    return has_adaptation() && bytes[4] > 0 && (bytes[5] & 0x80) != 0;
  }

  [[nodiscard]] int counter() const { return bytes[3] & 15; }
  // Modulo 16.
  void set_counter(int value) { bytes[3] = (bytes[3] & 0xF0) | (value & 15); }
  [[nodiscard]] bool follows(int previous) const { return counter() == ((previous + 1) & 15); }

  [[nodiscard]] ByteView payload() const {
    const std::size_t start = header_size + (has_adaptation() ? 1 + bytes[header_size] : 0);
    return has_payload() && start < size ? ByteView(bytes).subspan(start) : ByteView();
  }

  bool operator==(const Packet&) const = default;

  std::array<std::uint8_t, size> bytes;
};

constexpr std::size_t packets_for(std::size_t payload) {
  return (payload + Packet::max_payload - 1) / Packet::max_payload;
}

// A packet and its place in the stream.
struct PlacedPacket {
  static constexpr std::size_t prefix_size = 4;

  [[nodiscard]] std::size_t size() const { return Packet::size + (prefix ? prefix_size : 0); }
  void append_to(Bytes& bytes) const {
    if (prefix) append(bytes, *prefix);
    append(bytes, packet.bytes);
  }

  Packet packet{};
  // The arrival time stamp of a 192-byte packet. It belongs to the place, whatever is put there.
  std::optional<std::array<std::uint8_t, prefix_size>> prefix;
  std::uint64_t offset = 0;  // In the input, in bytes. An inserted packet has a neighbour's.
  Time time{};               // Since the start of the stream.
};

}  // namespace hdrcast::ts
