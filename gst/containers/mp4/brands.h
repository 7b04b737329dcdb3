// The compatibility brands of TS 103 433-1 Annex H.
#pragma once

#include "containers/mp4/box.h"
#include "core/metadata/format.h"

namespace hdrcast::mp4 {

struct Brand {
  metadata::Format format;
  FourCc code;
};

inline constexpr std::array<Brand, 3> slhdr_brands{{{metadata::Format::sl_hdr1, "slh1"_cc},
                                                    {metadata::Format::sl_hdr2, "slh2"_cc},
                                                    {metadata::Format::sl_hdr3, "slh3"_cc}}};

}  // namespace hdrcast::mp4
