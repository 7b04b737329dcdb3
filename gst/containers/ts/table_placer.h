// Sends table packets through their lanes, and finds places for what comes out: first the table's
// own places, then those of null packets. Only without null packets does any other packet move.
#pragma once

#include "containers/ts/lane.h"

namespace hdrcast::ts {

// The most that is ever held back: 32 MiB.
inline constexpr std::size_t most_held_slots = (32 << 20) / sizeof(PlacedPacket);

class TablePlacer {
 public:
  struct Conditions {
    Time longest_hold = Time::max();
    bool expects_nulls = false;
  };

  TablePlacer(TableEditor& editor, Observer& observer) : editor_(&editor), observer_(&observer) {}

  // Opens a lane for each table PID of the editor's multiplex.
  void follow_multiplex();
  [[nodiscard]] bool is_idle(Pid pid) const { return open_.test(pid) && lanes_.at(pid).idle(); }
  [[nodiscard]] bool is_pmt(Pid pid) const { return pmt_pids_.test(pid); }

  void add(const PlacedPacket& slot, const Conditions& conditions);
  // Sections of our own, for an idle lane. They go in before the slot that is added next, unless
  // null packets are expected.
  void add_sections(Pid pid, std::vector<Bytes> sections, const PlacedPacket& next);
  // For a table whose feed may have ended inside a section.
  void abandon_if_silent_since(Pid pid, Time time);
  // Stops waiting for unfinished sections.
  void hurry();
  void finish();

  // Of the first slot that is held back.
  [[nodiscard]] std::optional<std::uint64_t> held_offset() const;

 private:
  enum class Place : std::uint8_t {
    taken,
    vacated,  // Its packet went into a lane.
    gap,      // Between two packets of the input, for the lane of its PID.
  };

  struct Waiting {
    PlacedPacket slot;
    Place place;
  };

  void drain(Time now);
  bool must_wait(const PlacedPacket& slot, Time now);
  void fill(PlacedPacket& slot, bool vacated);
  void insert_overdue(Lane& lane);
  void insert(Lane& lane);

  TableEditor* editor_;
  Observer* observer_;
  Conditions conditions_;
  std::bitset<no_pid + 1> open_;
  std::bitset<no_pid + 1> pmt_pids_;
  // From the highest PID, so that a PMT gets a null packet before the SDT and the EIT do.
  std::map<Pid, Lane, std::greater<>> lanes_;
  std::deque<Waiting> queue_;
  PlacedPacket last_;  // The latest to go out while a lane was busy.
  bool busy_ = false;
};

}  // namespace hdrcast::ts
