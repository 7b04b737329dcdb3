// The parts of an AVS2 or AVS3 access unit, each from one start code to the next.
#pragma once

#include "codecs/avs/headers.h"

namespace hdrcast::codecs::avs {

struct Unit {
  StartCode code{};
  Extent extent;  // With the start code.
  ByteView body;  // Without.

  [[nodiscard]] bool is_slice() const { return code <= StartCode::last_slice; }
  [[nodiscard]] bool is_picture_header() const {
    return code == StartCode::intra_picture || code == StartCode::inter_picture;
  }
};

// Up to the first slice, whose end is searched for only within `reach` bytes. No metadata follows.
std::vector<Unit> split_head(ByteView access_unit, std::size_t reach = 1);

}  // namespace hdrcast::codecs::avs
