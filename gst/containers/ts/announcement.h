// What the descriptors of a video stream say about HDR. It may be wrong.
#pragma once

#include "containers/ts/directory.h"

namespace hdrcast::ts {

struct Announcement {
  metadata::FormatSet formats;
  metadata::FormatSet expressible;   // Without an SDT, only those of the PMT.
  std::uint16_t vivid_versions = 0;  // Bit 0 stands for version 1.
  std::optional<int> transfer;       // PQ or HLG, as a code of H.273.
  std::optional<int> hdr_wcg_idc;
  std::optional<dolby_vision::Configuration> dolby_vision;
  std::vector<std::string> details;  // A few words for each descriptor.
};

Announcement announcement_of(const Listing& video);

}  // namespace hdrcast::ts
