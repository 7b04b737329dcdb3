// Notes when null packets and service information last went by, and so what to expect of them.
#pragma once

#include "containers/ts/section_packets.h"

namespace hdrcast::ts {

class Traffic {
 public:
  void read(const PlacedPacket& slot);
  // What has not come by now never will.
  void end() { ended_ = true; }

  // Whether a new packet should wait for the place of a null packet.
  [[nodiscard]] bool expects_nulls(bool rate_varies) const;
  [[nodiscard]] bool expects_sdt() const;
  // Whether more waiting is unlikely to turn up a first SDT.
  [[nodiscard]] bool knows_about_sdt() const { return last_sdt_ || first_pid_ == pat_pid; }
  [[nodiscard]] bool has_eit() const;

 private:
  void note_sdt();

  Time now_{};
  std::optional<Pid> first_pid_;  // A muxer starts with its PAT, and its other tables follow.
  std::optional<Time> last_null_;
  bool after_null_ = false;
  SectionReader sdt_reader_;
  std::optional<Time> last_sdt_;
  std::optional<Time> sdt_interval_;
  std::optional<Time> last_eit_;
  bool has_other_si_ = false;
  bool ended_ = false;
};

}  // namespace hdrcast::ts
