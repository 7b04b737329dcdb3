#include "containers/ts/scanner.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

// Every programme should show its PMT by then: DVB sends it twice a second.
constexpr std::chrono::seconds longest_probe{1};
constexpr std::size_t most_probed_packets = (16 << 20) / sizeof(PlacedPacket);

}  // namespace

void Scanner::push(ByteView bytes) {
  // In pieces, so that the framer's copy of a huge buffer stays small.
  constexpr std::size_t piece = 65536;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    packets_.add(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    read_packets();
  }
}

void Scanner::hurry() {
  if (has_enough()) end_probe();
}

void Scanner::finish() {
  packets_.end();
  read_packets();
  end_probe();
  if (packets_.unread() > 0 && outlets_.loss) {
    outlets_.loss("the input ends inside a transport packet");
  }
}

std::size_t Scanner::video_count() const {
  return std::ranges::count_if(streams_, &Listing::is_video);
}

std::string Scanner::why_no_video(std::size_t track, std::optional<std::uint16_t> programme) const {
  if (!has_packets_) return "it has no transport packets";
  if (const auto excess = directory_.excess()) return *excess;
  if (streams_.empty()) return "it has no PAT and PMT that list a stream";
  const std::vector<Listing> streams = directory_.streams(programme);
  const std::string subject = programme ? "its service " + std::to_string(*programme) : "it";
  if (streams.empty()) {
    std::string text = "it has no service " + std::to_string(programme.value_or(0)) + ", only";
    const char* separator = " ";
    for (const ProgrammeListing& other : directory_.programmes()) {
      if (other.streams.empty()) continue;
      text += std::exchange(separator, ", ") + std::to_string(other.number);
    }
    return text;
  }
  if (const auto count = std::ranges::count_if(streams, &Listing::is_video); count > 0) {
    return subject + " has no video track " + std::to_string(track) + ", only " +
           std::to_string(count) + " counted from 0";
  }
  constexpr std::size_t most_named = 8;
  std::string text = subject + " has no H.264, H.265, H.266, AVS2 or AVS3 video, only";
  for (const Listing& stream : std::span(streams).first(std::min(streams.size(), most_named))) {
    text += (&stream == streams.data() ? " " : ", ") + describe(stream);
  }
  return streams.size() > most_named ? text + " and more" : text;
}

// Bytes before the first packet are no fault: a capture starts anywhere.
void Scanner::count(Event /*event*/) {
  if (has_packets_ && outlets_.loss) outlets_.loss("the transport stream loses sync");
}

bool Scanner::has_enough() const {
  return outlets_.has_enough ? outlets_.has_enough() : video_count() > 0;
}

bool Scanner::read_tables(const Packet& packet) {
  if (!directory_.read(packet)) return false;
  streams_ = directory_.streams();
  return true;
}

void Scanner::read_packets() {
  while (const auto slot = packets_.next()) {
    has_packets_ = true;
    if (probing_) {
      probe(*slot);
    } else {
      read(*slot);
    }
  }
}

void Scanner::probe(const PlacedPacket& slot) {
  read_tables(slot.packet);
  probe_clock_.read(slot.packet);
  probe_.push_back(slot);
  if (directory_.is_complete() || probe_.size() >= most_probed_packets ||
      (probe_clock_.now() >= longest_probe && has_enough())) {
    end_probe();
  }
}

void Scanner::end_probe() {
  if (!std::exchange(probing_, false)) return;
  outlets_.tables();
  for (; !probe_.empty(); probe_.pop_front()) read(probe_.front());
}

void Scanner::read(const PlacedPacket& slot) {
  if (read_tables(slot.packet)) outlets_.tables();
  outlets_.packet(slot);
}

}  // namespace hdrcast::ts
