// Takes sections out of the packets of one PID, and puts them into packets (H.222.0 2.4.4.2).
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

// What a run of packets carries, in order.
struct SectionRun {
  Bytes tail;                   // Of a section that began before the run.
  std::vector<Bytes> sections;  // Those that lie within it.
  Bytes head;                   // Of a section that goes on after it.
};

// The counters are left at 0.
std::vector<Packet> packetise(Pid pid, const SectionRun& run);

class SectionReader {
 public:
  struct Result {
    SectionRun run;
    Bytes finished;                // The whole section that run.tail has completed, if any.
    const char* damage = nullptr;  // Why a section was given up.
    bool adds_nothing = false;     // The packet is a duplicate, or has no payload.
  };

  Result read(const Packet& packet);

  [[nodiscard]] bool inside_section() const { return !open_.empty(); }

 private:
  [[nodiscard]] bool is_duplicate(const Packet& packet) const;
  void give_up(const char* damage, Result& result);
  void continue_section(ByteView bytes, Result& result);
  void start_sections(ByteView bytes, Result& result);

  Bytes open_;
  Packet previous_{};
};

}  // namespace hdrcast::ts
