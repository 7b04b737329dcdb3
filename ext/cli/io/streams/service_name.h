// A service's name as people read it.
#pragma once

#include <string>

#include "core/base/bits.h"

namespace hdrcast::io {

// From DVB's text (EN 300 468 annex A) to valid UTF-8 with no control characters.
std::string service_name(ByteView text);

}  // namespace hdrcast::io
