// What the transport stream rewriter tells its user.
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

struct Multiplex;

enum class Event : std::uint8_t {
  section_rewritten,
  null_replaced,
  packet_inserted,
  sync_lost,
  section_damaged,
};

// It ignores what is not overridden.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  // The next packet of the output.
  virtual void emit(const PlacedPacket& /*slot*/) {}
  virtual void count(Event /*event*/) {}
  // The texts come from a small set, and recur as often as their cause.
  virtual void warn(const std::string& /*text*/) {}
  // What the tables say from here on.
  virtual void note(const Multiplex& /*multiplex*/) {}
};

}  // namespace hdrcast::ts
