#include "containers/ts/adaptation.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

constexpr std::uint8_t discontinuity_flag = 0x80;
constexpr std::uint8_t pcr_flag = 0x10;
constexpr std::uint8_t opcr_flag = 0x08;
constexpr std::uint8_t splicing_flag = 0x04;
constexpr std::uint8_t private_data_flag = 0x02;
constexpr std::uint8_t extension_flag = 0x01;
constexpr std::uint8_t place_flags = discontinuity_flag | pcr_flag | opcr_flag;

// From the flags on. Empty if there are none, or the length is impossible.
ByteView field_of(const Packet& packet) {
  const std::size_t length = packet.bytes[Packet::header_size];
  if (!packet.has_adaptation() || length >= Packet::max_payload) return {};
  return ByteView(packet.bytes).subspan(Packet::header_size + 1, length);
}

std::size_t end_of_clocks(std::uint8_t flags) {
  constexpr std::size_t clock_size = 6;
  return 1 + ((flags & pcr_flag) ? clock_size : 0) + ((flags & opcr_flag) ? clock_size : 0);
}

Adaptation part_of(ByteView field, int flags, std::size_t begin, std::size_t end) {
  if (end > field.size()) return {};
  const ByteView part = field.subspan(begin, end - begin);
  return {static_cast<std::uint8_t>(flags), {part.begin(), part.end()}};
}

}  // namespace

Adaptation Adaptation::of_place(const Packet& packet) {
  const ByteView field = field_of(packet);
  if (field.empty()) return {};
  return part_of(field, field[0] & place_flags, 1, end_of_clocks(field[0]));
}

Adaptation Adaptation::of_payload(const Packet& packet) {
  const ByteView field = field_of(packet);
  if (field.empty()) return {};
  const std::size_t begin = end_of_clocks(field[0]);
  std::size_t end = begin + ((field[0] & splicing_flag) ? 1 : 0);
  for (const std::uint8_t flag : {private_data_flag, extension_flag}) {
    if (field[0] & flag) end += 1 + (end < field.size() ? field[end] : 0);
  }
  return part_of(field, field[0] & ~place_flags, begin, end);
}

void Adaptation::add(const Adaptation& more) {
  flags |= more.flags;
  append(fields, more.fields);
}

Packet make_packet(Pid pid, bool starts_unit, const Adaptation& adaptation, ByteView payload) {
  Packet packet = Packet::blank(pid);
  auto& bytes = packet.bytes;
  const std::size_t room = Packet::max_payload - payload.size();
  if (starts_unit) bytes[1] |= 0x40;
  bytes[3] = (room > 0 ? 0x20 : 0) | (payload.empty() ? 0 : 0x10);
  if (room > 0) bytes[4] = static_cast<std::uint8_t>(room - 1);
  if (room > 1) bytes[5] = adaptation.flags;
  std::ranges::copy(adaptation.fields, &bytes[6]);
  std::ranges::copy(payload, bytes.begin() + Packet::header_size + room);
  return packet;
}

}  // namespace hdrcast::ts
