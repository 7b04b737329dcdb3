// Compares the output with the input, before the output gets its name.
#pragma once

#include "cli/io/remux/lanes.h"

namespace hdrcast::io::remux {

// Gives all that the input has and the output lacks. `made` is null for a bare stream. Throws
// SetupError if that is any picture or sound.
std::vector<std::string> audit(const Lanes& lanes, const Input* made);

}  // namespace hdrcast::io::remux
