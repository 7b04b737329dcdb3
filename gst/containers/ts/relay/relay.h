// Adds dynamic HDR metadata to the services of a transport stream, and touches nothing else.
//
//   bytes -> Framer -> the line of a Repacker -> Rewriter, for the tables -> Host
//               |                 ^
//               +-> a Service for each video <-> its Worker
//
// It has no thread and reads no clock. Live, every packet leaves one delay after it came, whatever
// the workers do. Otherwise it waits for them.
#pragma once

#include "containers/ts/relay/service.h"
#include "containers/ts/rewriter.h"

namespace hdrcast::ts::relay {

class Relay final : private Observer {
 public:
  Relay(Plan plan, Host& host);

  // `arrival` is by the steady clock, and only matters if live.
  void push(ByteView bytes, Time arrival = {});
  // No more will come. Unless live, all leaves now.
  void end();
  // If live: lets what is due leave, and tells when to call again. Empty once nothing is held.
  std::optional<Time> release(Time now);

  // Whether it holds all that it may. Packets then leave before they are due.
  [[nodiscard]] bool is_full() const { return site_.line.held() > most_held_slots; }
  [[nodiscard]] Time delay() const { return site_.delay; }

 private:
  void emit(const PlacedPacket& slot) override;
  void count(Event event) override;
  void warn(const std::string& text) override { site_.host->warn(text); }

  void read_packets(Time arrival);
  void read(const PlacedPacket& slot);
  void choose();
  void tidy();
  void settle_delay(Time arrival);
  void pause();
  [[nodiscard]] Time due(std::uint64_t offset) const;
  bool may_leave(const PlacedPacket& next, Time now);
  void advance();
  void finish();

  Site site_;
  Framer framer_{*this};
  Directory directory_;
  std::set<Pid> listed_;
  std::map<Pid, std::unique_ptr<Service>> services_;
  Time tidied_{};
  TableEditor editor_{*this};
  Rewriter tables_;
  Insertions told_;
  bool ended_ = false;
  bool finished_ = false;

  // If live.
  std::optional<Time> feed_since_;  // Empty while it is away.
  Time last_arrival_{};
  std::deque<PlacedPacket> outbox_;
};

}  // namespace hdrcast::ts::relay
