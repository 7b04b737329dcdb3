#include "containers/ts/section_packets.h"

#include <algorithm>
#include <limits>

#include "containers/ts/adaptation.h"

namespace hdrcast::ts {
namespace {

// Of the section that starts with these bytes. Endless until they reach its section_length.
std::size_t size_of_section(ByteView start) {
  constexpr std::size_t before_length = 3;
  if (start.size() < before_length) return std::numeric_limits<std::size_t>::max();
  return before_length + (read16(start, 1) & 0xFFF);
}

}  // namespace

std::vector<Packet> packetise(Pid pid, const SectionRun& run) {
  Bytes bytes = run.tail;
  std::vector<std::size_t> starts;
  for (const Bytes& section : run.sections) {
    starts.push_back(bytes.size());
    append(bytes, section);
  }
  if (!run.head.empty()) starts.push_back(bytes.size());
  append(bytes, run.head);

  std::vector<Packet> packets;
  for (std::size_t at = 0; at < bytes.size();) {
    const auto start = std::ranges::lower_bound(starts, at);
    const std::size_t to_start = start == starts.end() ? Packet::size : *start - at;
    const bool has_start = to_start < Packet::max_payload - 1;
    const std::size_t room =
        has_start ? Packet::max_payload - 1 : std::min(Packet::max_payload, to_start);
    const ByteView piece = ByteView(bytes).subspan(at, std::min(room, bytes.size() - at));
    at += piece.size();
    Bytes payload(has_start ? 1 : 0, static_cast<std::uint8_t>(to_start));  // pointer_field
    append(payload, piece);
    // Stuffing may follow only the end of a section. Otherwise an adaptation field takes the room.
    if (at < bytes.size() || run.head.empty()) payload.resize(Packet::max_payload, stuffing_byte);
    packets.push_back(make_packet(pid, has_start, {}, payload));
  }
  return packets;
}

SectionReader::Result SectionReader::read(const Packet& packet) {
  if (!packet.has_payload() || is_duplicate(packet)) return {.adds_nothing = true};
  Result result;
  if (inside_section() && !packet.follows(previous_.counter())) give_up("a packet is lost", result);
  previous_ = packet;

  const ByteView payload = packet.payload();
  if (packet.has_error()) {
    give_up("transport_error_indicator is set", result);
  } else if (packet.scrambled()) {
    open_.clear();
  } else if (!packet.starts_unit()) {
    continue_section(payload, result);
  } else if (payload.empty() || payload[0] >= payload.size()) {
    give_up("pointer_field points past its packet", result);
  } else {
    continue_section(payload.subspan(1, payload[0]), result);
    if (inside_section()) give_up("section_length reaches into the next section", result);
    start_sections(payload.subspan(1 + payload[0]), result);
  }
  return result;
}

// A packet of whole sections can safely be read twice, and some sources never step its counter.
bool SectionReader::is_duplicate(const Packet& packet) const {
  if (packet != previous_) return false;
  const ByteView payload = packet.payload();
  return inside_section() || !packet.starts_unit() || payload.empty() || payload[0] != 0;
}

void SectionReader::give_up(const char* damage, Result& result) {
  result.damage = damage;
  open_.clear();
}

void SectionReader::continue_section(ByteView bytes, Result& result) {
  append(result.run.tail, bytes);
  if (!inside_section()) return;
  append(open_, bytes);
  const std::size_t size = size_of_section(open_);
  if (open_.size() < size) return;
  result.run.tail.resize(bytes.size() - (open_.size() - size));
  open_.resize(size);
  result.finished.swap(open_);
}

void SectionReader::start_sections(ByteView bytes, Result& result) {
  while (!bytes.empty() && bytes[0] != stuffing_byte) {
    const std::size_t size = size_of_section(bytes);
    if (size > bytes.size()) {
      append(open_, bytes);
      result.run.head = open_;
      return;
    }
    append(result.run.sections.emplace_back(), bytes.first(size));
    bytes = bytes.subspan(size);
  }
}

}  // namespace hdrcast::ts
