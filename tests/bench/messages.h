// The benchmark's metadata. It differs from each frame to the next, so tables are always rebuilt.
#pragma once

#include <string>

#include "core/base/bits.h"

namespace hdrcast::bench {

using MessageMaker = Bytes (*)(int frame);

MessageMaker message_maker(const std::string& name);

}  // namespace hdrcast::bench
