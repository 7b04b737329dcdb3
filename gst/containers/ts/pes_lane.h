// Finds places for PES packets whose size has changed: first their own, then those of the PES
// packets after them and of null packets. No PCR and no packet of another PID moves, unless there
// are too few null packets.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "containers/ts/adaptation.h"

namespace hdrcast::ts {

class PesLane {
 public:
  struct Pes {
    Pid pid = no_pid;
    Bytes bytes;
    bool has_header = false;  // Else it goes on from the one before.
    bool changed = false;
    std::size_t places = 0;  // The packets that it came in.
  };

  explicit PesLane(std::function<void(const PlacedPacket&)> emit) : emit_(std::move(emit)) {}

  // Then spare places become null packets, and what does not fit waits for one.
  void set_constant_rate(bool constant) { constant_rate_ = constant; }

  // The next calls of fill() give the places of this one.
  void begin(Pes pes);
  void fill(const PlacedPacket& place, bool duplicate);
  // Any other packet.
  void pass(const PlacedPacket& slot);
  // Inserts all that waits.
  void flush();

  // Packets by which a constant-rate stream has grown.
  [[nodiscard]] std::uint64_t overflow() const { return overflow_; }

 private:
  struct Waiting {
    Pes pes;
    Adaptation lead;  // For its first packet.
    std::size_t sent = 0;
    std::optional<Time> due;  // Once its own places have gone by.
  };

  struct Counters {
    int input = 0;
    int output = 0;
  };

  void repack(const PlacedPacket& place, bool is_first);
  Packet take(Adaptation adaptation);
  void insert_overdue();
  void insert();
  void follow_counter(const Packet& packet);
  void send(const PlacedPacket& place, const Packet& packet);

  std::function<void(const PlacedPacket&)> emit_;
  bool constant_rate_ = false;
  std::deque<Waiting> queue_;
  std::size_t places_left_ = 0;  // Of the PES packet that began last.
  std::size_t places_lost_ = 0;  // By that one, to those before it.
  bool at_first_place_ = false;
  bool untouched_ = false;  // It goes out in the very packets that it came in.
  std::map<Pid, Counters> counters_;
  PlacedPacket last_;  // The latest to come while something waited.
  std::uint64_t overflow_ = 0;
};

}  // namespace hdrcast::ts
