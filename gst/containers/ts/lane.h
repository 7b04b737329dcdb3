// The packets of one table PID on their way through the editor. Those whose sections stay the same
// come out as they went in, apart from the counter once the lane has added or saved a packet.
#pragma once

#include <deque>

#include "containers/ts/section_packets.h"
#include "containers/ts/table_editor.h"

namespace hdrcast::ts {

class Lane {
 public:
  explicit Lane(Pid pid) : pid_(pid) {}

  void read(const PlacedPacket& slot, TableEditor& editor);
  // Adds sections of our own to an idle lane. They are due at `offset`.
  void add(std::vector<Bytes> sections, std::uint64_t offset);
  // Lets the packets of an unfinished section go, unedited.
  void release();
  // Likewise, and gives the section up, if no packet has come since `time`.
  void abandon_if_silent_since(Time time);

  // Whether the stream should wait at this offset for a section to be finished.
  [[nodiscard]] bool holds(std::uint64_t offset) const;
  // The section at hand loses the places that its packets came in, and goes out when it is whole.
  void stop_waiting() { late_ = !held_.empty(); }

  // Whether the next packet may go out at this offset. None goes before the place that it came in.
  [[nodiscard]] bool has_due(std::uint64_t offset) const;
  Packet take();

  [[nodiscard]] std::size_t backlog() const { return ready_.size(); }
  [[nodiscard]] bool idle() const { return ready_.empty() && !reader_.inside_section(); }
  // Whether all that was ready has gone out at least once.
  [[nodiscard]] bool has_delivered() const { return has_delivered_; }

 private:
  struct Placed {
    Packet packet;
    std::uint64_t offset;
  };

  void pass(const Placed& placed);
  void repack(const SectionRun& run);
  void queue_new(Packet packet, std::uint64_t offset);

  Pid pid_;
  SectionReader reader_;
  Time last_read_{};
  std::vector<Placed> held_;  // From the packet in which the unfinished section starts.
  SectionRun before_;         // What that packet has before the section.
  bool late_ = false;
  bool repacked_ = false;  // The input's latest packet did not go out as it was.
  std::deque<Placed> ready_;
  bool has_delivered_ = false;

  std::optional<int> last_counter_;  // Of the output.
  std::optional<int> shift_ = 0;     // Output less input. Empty after packets of our own.
};

}  // namespace hdrcast::ts
