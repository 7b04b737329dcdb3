// What the user of the transport stream rewriter chooses.
#pragma once

#include "containers/ts/multiplex.h"

namespace hdrcast::ts {

// One video stream, from a user who has read all of it.
struct Subject {
  bool operator==(const Subject&) const = default;

  std::set<Pid> pids;  // Those that it has had so far.
  metadata::FormatSet formats;
  std::uint16_t vivid_versions = 0;
};

struct Settings {
  bool operator==(const Settings&) const = default;

  metadata::FormatSet formats;        // Empty to detect them.
  std::optional<Subject> subject;     // The signalling of other video then stays as it is.
  std::optional<std::set<Pid>> only;  // Likewise, but these are looked into.
  Recoded recoded;
  Time probe_time = std::chrono::seconds(1);
  bool make_sdt = true;
  // In UTF-8. Empty to keep those of the input.
  std::string service_name;
  std::string provider_name;
  unsigned original_network_id = 0xFF01;  // From the range for temporary private use.
};

}  // namespace hdrcast::ts
