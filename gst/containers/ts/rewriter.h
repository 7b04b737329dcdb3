// Adds HDR signalling to a transport stream.
//
//   bytes -> Framer -> probe -> Survey -> TablePlacer -> Observer
//                                  |        | a Lane for each table PID
//                                  +-> TableEditor
#pragma once

#include "containers/ts/clock.h"
#include "containers/ts/framer.h"
#include "containers/ts/survey.h"
#include "containers/ts/table_placer.h"
#include "containers/ts/traffic.h"

namespace hdrcast::ts {

// Good for one unbroken run of bytes. The editor outlives it, so that table versions go on rising
// after a seek.
class Rewriter {
 public:
  Rewriter(const ReaderFactory& make_reader, TableEditor& editor, Observer& observer);

  void configure(const Settings& settings);
  // A live stream is held back no longer than it must be, since what is held goes out in a burst.
  void set_live(bool live) { live_ = live; }
  void push(ByteView bytes, std::optional<Time> timestamp = {});
  // In place of push(), for packets that are framed and timed already.
  void add(const PlacedPacket& slot);
  // Lets go of all that is held back, at the cost of what more waiting would have shown.
  void hurry();
  void finish();

  [[nodiscard]] bool is_probing() const { return scout_.has_value(); }
  [[nodiscard]] bool holds_packets() const { return !probe_.empty() || placer_.held_offset(); }
  // Every packet that starts before this offset of the input has gone out.
  [[nodiscard]] std::uint64_t settled_offset() const;

 private:
  void read_packets();
  void read(const PlacedPacket& slot);
  [[nodiscard]] bool has_probed_enough(const PlacedPacket& latest);
  void end_probe(bool no_more_comes = false);
  void describe();
  void place(const PlacedPacket& slot);
  void offer_sdt(const PlacedPacket& next, bool expects_nulls);

  TableEditor* editor_;
  Observer* observer_;
  Settings settings_;
  Framer framer_;
  Clock clock_;
  Traffic traffic_;
  Survey survey_;
  std::optional<Survey> scout_;  // Reads ahead while the probe lasts.
  TablePlacer placer_;
  bool live_ = false;
  std::deque<PlacedPacket> probe_;
  std::optional<Time> next_sdt_;  // Empty until a PMT has gone by.
};

// Edits the tables in a few packets that stand apart from the stream, such as a stream header, as
// the editor would edit them now.
std::vector<PlacedPacket> rewrite_apart(ByteView packets, const TableEditor& editor);

}  // namespace hdrcast::ts
