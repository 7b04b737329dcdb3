// ST 2094-10 level 2 trims, from the text that an operator writes.
#pragma once

#include <string_view>

#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {

// For example "target=100,slope=1.1,power=0.9; target=600,offset=-0.01". Throws
// std::invalid_argument, naming what is wrong.
std::vector<TrimPass> parse_trims(std::string_view text);

}  // namespace hdrcast::st2094_10
