// The HDR photographs in the folder `shared`, made ready by FFmpeg.
#pragma once

#include "support/image.h"

namespace hdrcast::test {

std::vector<std::string> photograph_names();
// As narrow-range BT.2020 PQ in 4:2:0 or 4:4:4 at 10 bits, and about its own size. Linear 1 is
// 100 cd/m².
Image photograph(const std::string& name, bool subsampled = true);

}  // namespace hdrcast::test
