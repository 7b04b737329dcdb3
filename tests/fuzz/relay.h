// The core of hdr-ts-relay, with a worker that answers at once and decodes nothing.
#pragma once

#include "core/base/bits.h"

namespace hdrcast::fuzz {

// The stream's size chooses the mode. False if nothing has come out.
bool relay(ByteView stream);

}  // namespace hdrcast::fuzz
