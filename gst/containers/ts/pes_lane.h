// Finds places for the PES packets of one PID, whose size has changed: first their own, then those
// of the PES packets after them and of null packets. No PCR and no packet of another PID moves,
// unless a PES packet still waits at its deadline: then the rest of it is inserted.
#pragma once

#include <deque>
#include <functional>

#include "containers/ts/adaptation.h"

namespace hdrcast::ts {

struct Insertions {
  std::uint64_t packets = 0;
  std::uint64_t overflow = 0;  // Those of them by which a constant-rate stream has grown.
};

class PesLane {
 public:
  struct Pes {
    Bytes bytes;
    bool has_header = false;  // Else it goes on from the one before.
    bool changed = false;
    std::size_t places = 0;  // The packets that it came in,
    std::size_t growth = 0;  // and how many more it needs.
    Time deadline = Time::min();
  };

  PesLane(Pid pid, std::function<void(const PlacedPacket&)> emit, Insertions& insertions)
      : pid_(pid), emit_(std::move(emit)), insertions_(&insertions) {}

  // Then spare places become null packets.
  void set_constant_rate(bool constant) { constant_rate_ = constant; }

  // The next calls of fill() give the places of this one.
  void begin(Pes pes);
  void fill(const PlacedPacket& place, bool duplicate);
  // One that has no places of its own, and may take any from now on.
  void add(Pes pes, bool random_access);
  // A packet of which only the PCR stays.
  void vacate(const PlacedPacket& place);
  // Any other packet of this PID.
  void pass(const PlacedPacket& slot);

  [[nodiscard]] bool wants_null() const;
  void replace_null(const PlacedPacket& place);
  // For every packet of the stream, once it has gone out.
  void follow(const PlacedPacket& slot);
  // Inserts all that waits.
  void flush();

  // Of the PES packet that is next.
  [[nodiscard]] Time deadline() const { return queue_.front().pes.deadline; }
  // The packets that wait, and have no place of their own to come.
  [[nodiscard]] std::size_t backlog() const;

 private:
  struct Waiting {
    Pes pes;
    Adaptation lead;  // For its first packet.
    std::size_t sent = 0;
    bool due = false;  // Its own places have gone by.
  };

  struct Counters {
    int input = 0;
    int output = 0;
  };

  void repack(const PlacedPacket& place, const Adaptation& own);
  Packet take(Adaptation adaptation);
  void insert_due();
  void insert();
  void follow_counter(const Packet& packet, bool keeps_gaps = true);
  void send(const PlacedPacket& place, const Packet& packet);

  Pid pid_;
  std::function<void(const PlacedPacket&)> emit_;
  bool constant_rate_ = false;
  std::deque<Waiting> queue_;
  std::size_t places_left_ = 0;  // Of the PES packet that began last.
  std::size_t places_owed_ = 0;  // To that one: for its growth, and for what others took.
  bool at_first_place_ = false;
  bool untouched_ = false;  // It goes out in the very packets that it came in.
  std::optional<Counters> counters_;
  PlacedPacket last_;  // Inserted packets take its time and offset.
  Insertions* insertions_;
};

}  // namespace hdrcast::ts
