// The byte ranges of a representation that lies in one MP4 file. They move when its metadata
// changes.
#pragma once

#include "cli/manifest/prober.h"
#include "cli/manifest/xml.h"

namespace hdrcast::manifest {

bool states_ranges(Node representation);

// Ranges that fit the file's boxes stay. Empty if some do not, and the file does not tell how they
// should be.
std::optional<std::vector<Splice>> mended_ranges(const Xml& xml, Node representation,
                                                 const Segment& file);

}  // namespace hdrcast::manifest
