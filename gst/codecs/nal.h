// NAL unit framing, which H.264, H.265 and H.266 share.
#pragma once

#include <functional>

#include "core/base/bits.h"

namespace hdrcast::codecs {

struct NalUnits {
  std::vector<ByteView> units;  // Each from its header on. None is empty.
  bool damaged = false;         // A length pointed past the data, whose rest was left out.
};

// The offset of the first 00 00 01 that starts at `from` or later, or else the size of the data.
std::size_t find_start_code(ByteView data, std::size_t from);

// Annex B. Zero bytes before a start code belong to no unit.
NalUnits split_byte_stream(ByteView data);
// The same up to the first unit for which `is_last` holds, which sees the data from its header on.
// The end of that unit is not searched for beyond `reach` bytes: it then runs to the data's end.
NalUnits split_byte_stream(ByteView data, const std::function<bool(ByteView)>& is_last,
                           std::size_t reach);
// ISO/IEC 14496-15, with lengths of 1 to 4 bytes.
NalUnits split_length_prefixed(ByteView data, std::size_t length_size);

// What an avcC, hvcC or vvcC box says (ISO/IEC 14496-15 5.3.3, 8.3.3 and 11.2.4).
struct DecoderConfiguration {
  std::size_t length_size = 4;
  NalUnits nals;
};

DecoderConfiguration read_avc_configuration(ByteView record);
DecoderConfiguration read_hevc_configuration(ByteView record);
// With or without the version and flags of the box.
DecoderConfiguration read_vvc_configuration(ByteView record);

}  // namespace hdrcast::codecs
