// Bytes from the text that edid-decode, xrandr, xxd, hexdump -C or a C array makes of them.
#pragma once

#include <string_view>

#include "core/base/bits.h"

namespace hdrcast::link {

// Empty if the bytes are binary. UTF-16 needs its byte order mark, and keeps only its ASCII.
std::optional<std::string> as_text(ByteView bytes);

struct HexDump {
  Bytes bytes;
  std::optional<int> passed_over;  // The last line of other text before them.
  std::optional<int> stopped_at;   // The line of other text that ended it, from 1.
};

// The first run of hex lines. Offsets, comments and a column of characters are left out.
HexDump read_hex_dump(std::string_view text);

}  // namespace hdrcast::link
