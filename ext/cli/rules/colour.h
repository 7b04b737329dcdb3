// Whether the colour description fits the formats, and BT.2100.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

constexpr bool is_stated(int code) { return code != metadata::ColourCodes::unspecified; }

constexpr bool is_hdr(int transfer) {
  return transfer == metadata::ColourCodes::pq || transfer == metadata::ColourCodes::hlg;
}

inline constexpr int bt2020_code = 9;  // For primaries and for the matrix.

void check_colour(const io::Picture& picture, Findings& findings);

}  // namespace hdrcast::rules
