// Copies a transport stream while the bytes of one elementary stream change. Each PES packet keeps
// its header, and so its timestamps. The stream is held back until a PES packet's new bytes are in.
#pragma once

#include "containers/ts/clock.h"
#include "containers/ts/pes.h"
#include "containers/ts/pes_lane.h"
#include "containers/ts/traffic.h"

namespace hdrcast::ts {

class Repacker {
 public:
  explicit Repacker(std::function<void(const PlacedPacket&)> emit) : lane_(std::move(emit)) {}

  // Every packet of the input. `piece` is null for other PIDs.
  void add(const PlacedPacket& slot, const PesPiece* piece);
  // Takes all the stream's data in order, a run at a time, each after the packets that it came in.
  void replace(ByteView before, ByteView after);
  // The PES packet in hand is waited for no longer.
  void pause();
  void finish();

  // In packets.
  [[nodiscard]] std::size_t held() const { return held_.size(); }
  [[nodiscard]] std::uint64_t overflow() const { return lane_.overflow(); }

 private:
  enum class Place : std::uint8_t { other, first, later, duplicate };

  struct Held {
    PlacedPacket slot;
    Place place;
  };

  // A PES packet, or a stretch of a very long one.
  struct Part {
    PesLane::Pes pes;
    std::size_t header_size = 0;
    std::uint64_t begin = 0;  // Its data, among all that of the input's stream.
    std::uint64_t end = 0;
  };

  Place file(const Packet& packet, const PesPiece& piece);
  void drain();

  PesLane lane_;
  Clock clock_;
  Traffic traffic_;
  bool knows_rate_ = false;
  std::deque<Held> held_;
  std::deque<Part> parts_;
  bool open_ = false;  // The last part may still grow.
  std::uint64_t added_ = 0;
  std::uint64_t replaced_ = 0;
};

}  // namespace hdrcast::ts
