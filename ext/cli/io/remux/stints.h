// What a transport stream's tables list, and for how long. libavformat follows neither a stream
// whose codec changes, nor one that moves to another PID, so it gets each stint on its own.
#pragma once

#include "cli/io/reader.h"
#include "containers/ts/directory.h"

namespace hdrcast::io::remux {

struct Stint {
  ts::Listing stream;
  // Offsets of the tables that list it first, and that list it no more.
  std::uint64_t begin = 0;
  std::uint64_t end = UINT64_MAX;
  std::optional<std::uint64_t> first_data;
  std::uint64_t pes_packets = 0;
  bool is_scrambled = false;
};

struct ServiceHistory {
  // Those with data, of the service that the input's video belongs to. By their start, and then as
  // the tables list them.
  std::vector<Stint> stints;
  // Its video tracks with their PIDs. One is the input itself.
  std::vector<std::pair<Input, ts::Pid>> videos;
  bool has_others = false;  // Other services run at the same time.
};

ServiceHistory history_of(const Input& input);

}  // namespace hdrcast::io::remux
