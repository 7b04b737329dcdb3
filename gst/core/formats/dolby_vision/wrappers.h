// What lies around an RPU's data. H.265 has the byte 19, the data, its CRC and the byte 80. The
// T.35 form of AV1 has all but the first in a container, which does not keep it aligned.
#pragma once

#include <array>

#include "core/base/bits.h"

namespace hdrcast::dolby_vision {

inline constexpr std::array<std::uint8_t, 10> t35_prefix{0xB5, 0x00, 0x3B, 0x00, 0x00,
                                                         0x08, 0x00, 0x37, 0xCD, 0x08};

Bytes payload_of_data(Bytes data);
// As much of it as there is, whatever its CRC.
Bytes data_of(ByteView payload);
// Throws syntax::Error if it is cut or corrupt.
Bytes checked_data_of(ByteView payload);

// Of what follows the NAL unit header, with emulation prevention. Zeros may trail it. They go
// behind the container, where no reader looks, and so can come back. Empty if it is no RPU.
std::optional<Bytes> payload_of_body(ByteView body);
Bytes body_of(ByteView payload);

}  // namespace hdrcast::dolby_vision
