// Copies a transport stream while the bytes of some of its elementary streams change. Packets wait
// in a line, which shows how much room there will be. Its user says when each is to leave.
//
// Data may slip into later places, but never past its decoding time. Where it would, packets are
// inserted, and the rate rises.
#pragma once

#include <map>

#include "containers/ts/clock.h"
#include "containers/ts/pes.h"
#include "containers/ts/pes_lane.h"
#include "containers/ts/traffic.h"

namespace hdrcast::ts {

class Repacker {
 public:
  // The last picture has no null packets after it, so a stream may end with so many more packets.
  static constexpr std::size_t usual_overflow = 2;

  explicit Repacker(std::function<void(const PlacedPacket&)> emit) : emit_(std::move(emit)) {}
  Repacker(const Repacker&) = delete;
  Repacker& operator=(const Repacker&) = delete;
  ~Repacker() = default;

  // Before the first piece of a stream, and when its PCR moves.
  void follow(Pid pid, Pid pcr_pid);
  // Every packet of the input. `piece` is null unless its stream is to change.
  void add(const PlacedPacket& slot, const PesPiece* piece);
  // The PES packet in hand is waited for no longer.
  void close(Pid pid);
  // The stream breaks off here, so nothing of it may slip further. This takes a place in the line.
  void interrupt(Pid pid);
  // Once its interruption has left. Its packets are then copied like any others.
  void forget(Pid pid) { streams_.erase(pid); }
  // No more packets will come.
  void end() { traffic_.end(); }

  // These two take all a stream's data in order, a run at a time, each after the packets that it
  // came in. A PES packet keeps its header, and so its timestamps.
  void replace(Pid pid, ByteView before, ByteView after);
  // Its places are free for send().
  void discard(Pid pid, std::size_t size);
  // A whole new PES packet, which may go out from now on.
  void send(Pid pid, Bytes pes, Time dts, bool random_access);

  // The next to leave, with its time by the PCR. Null if the line is empty.
  [[nodiscard]] const PlacedPacket* next() const;
  // Whether it starts a PES packet whose data has not all been replaced.
  [[nodiscard]] bool awaits_data() const;
  // Whether that one can grow by so many more bytes with no packet inserted.
  [[nodiscard]] bool has_room(std::ptrdiff_t growth) const;
  // From then until this decoding time. Empty if the stream's PCR does not tell.
  [[nodiscard]] std::optional<Time> lead_of(Pid pid, Time dts) const;
  // Lets it leave. It must await no data.
  void advance();
  // Lets all leave, and inserts what is left over.
  void finish();

  // Of the latest packet, as the latest PCR has it.
  [[nodiscard]] Time now() const { return clock_.now(); }
  // An offset between that packet and the next, which is also that of an interruption.
  [[nodiscard]] std::uint64_t gap() const { return last_.offset + 1; }
  [[nodiscard]] bool rate_is_steady() const { return clock_.rate_is_steady(); }
  // In packets.
  [[nodiscard]] std::size_t held() const { return held_.size(); }
  [[nodiscard]] const Insertions& insertions() const { return insertions_; }

 private:
  enum class Place : std::uint8_t { other, first, later, duplicate, interruption };

  struct Held {
    PlacedPacket slot;
    Place place;
  };

  // A PES packet, or a stretch of a very long one.
  struct Part {
    PesLane::Pes pes;
    std::size_t header_size = 0;
    std::size_t room = 0;     // In its places, in bytes.
    std::uint64_t begin = 0;  // Its data, among all that of the input's stream.
    std::uint64_t end = 0;
    std::optional<Time> dts;
    bool discarded = false;
  };

  struct Stream {
    PesLane lane;
    Pid pcr_pid = no_pid;
    std::deque<Part> parts;
    bool open = false;  // The last part may still grow.
    std::uint64_t added = 0;
    std::uint64_t replaced = 0;
    std::optional<Time> dts;  // The latest to come.
    // The rest is of what has left.
    bool vacant = false;
    Time deadline{};
    Time least_slack = std::chrono::seconds(10);  // Of late, before a deadline.
  };

  struct Reference {
    Time pcr;
    Time time;  // Of its packet.
  };

  static Place file(Stream& stream, const Packet& packet, const PesPiece& piece);
  void spread_time();
  [[nodiscard]] bool uses_nulls() const;
  [[nodiscard]] Time deadline_of(Pid pid, std::optional<Time> dts, Time start) const;
  [[nodiscard]] bool can_slip(Pid pid, std::size_t growth) const;
  void begin_part(Pid pid);
  static void place(const Held& held, Stream& stream);
  void offer_null(const PlacedPacket& slot);

  std::function<void(const PlacedPacket&)> emit_;
  Insertions insertions_;
  Clock clock_;
  Traffic traffic_;
  std::deque<Held> held_;
  PlacedPacket last_;        // To come.
  std::size_t untimed_ = 0;  // Since the last PCR.
  std::map<Pid, Stream> streams_;
  std::map<Pid, Reference> references_;  // The latest PCR of each PID to have left.
};

}  // namespace hdrcast::ts
