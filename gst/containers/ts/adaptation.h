// The adaptation field of a transport packet, without its stuffing (H.222.0 2.4.3.4).
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

struct Adaptation {
  // What belongs to the packet's place in the stream: the discontinuity flag, PCR and OPCR.
  static Adaptation of_place(const Packet& packet);
  // What belongs to its payload: random access, priority, splicing and private data.
  static Adaptation of_payload(const Packet& packet);

  [[nodiscard]] bool empty() const { return flags == 0; }
  // In a packet, with its length and flags.
  [[nodiscard]] std::size_t size() const { return empty() ? 0 : 2 + fields.size(); }
  // Those of a place come first.
  void add(const Adaptation& more);

  std::uint8_t flags = 0;
  Bytes fields;
};

// Stuffing fills what the two leave free. The counter is left at 0.
Packet make_packet(Pid pid, bool starts_unit, const Adaptation& adaptation, ByteView payload);

}  // namespace hdrcast::ts
