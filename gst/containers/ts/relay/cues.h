// The splice points that an SCTE 35 splice_info_section announces.
#pragma once

#include "containers/ts/pes.h"

namespace hdrcast::ts::relay {

inline constexpr std::uint8_t cue_stream_type = 0x86;

// Presentation times on the clock of 33 bits, of which `now` is that of an immediate splice. A
// break that ends by itself has two. Empty for a section that is damaged, encrypted or no splice.
std::vector<Time> splice_points(ByteView section, Time now);

}  // namespace hdrcast::ts::relay
