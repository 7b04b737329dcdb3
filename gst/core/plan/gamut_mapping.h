// The stage of a plan that applies TS 103 433-1 Annex D, in either direction.
#pragma once

#include "core/plan/annex_d/compression.h"
#include "core/plan/annex_d/hue.h"

namespace hdrcast::plan {

// It holds a few hundred numbers and no tables, so it is cheap to make anew for each picture.
struct GamutMapping {
  enum class Direction : std::uint8_t {
    forward,  // From BT.2020 primaries to BT.709.
    inverse,
  };

  // `wide` is the gamut of the mastering display: P3 or BT.2020.
  GamutMapping(const annex_d::GamutMappingParams& coded, const colour::Primaries& wide,
               double peak_nits, Direction way);

  Direction direction;
  double peak;  // cd/m² at lightness 1.
  // Light goes to the primaries in which it is limited, then to YUV, and in the end out of YUV.
  colour::Matrix to_limits;
  colour::Matrix to_yuv;
  colour::Matrix from_yuv;
  annex_d::HueMapping hue;
  annex_d::Compression compression;
};

// Light is in cd/m², and comes out from 0 to 10 000. The forward mapping first clips it to the
// mastering display. The inverse maps a colour above the peak as if it were just at the peak. Legal
// metadata can rebuild one to millions of cd/m², where the least rounding in a small component
// would show. So a colour above 10 000 is dimmed to that, and not clipped.
colour::Vector apply(const GamutMapping& mapping, const colour::Vector& light);

}  // namespace hdrcast::plan
