// Metadata for the tests of ST 2094-10 and HDR10+ adaptation.
#pragma once

#include "support/messages.h"

namespace hdrcast::test {

// Legal, with up to three areas that mostly fit the picture. A code is often at an end of its
// range, or neutral.
inline st2094_10::Data random_st2094_10(Random& random, int width, int height) {
  namespace coded = st2094_10;
  const auto code = [&] {
    const int kind = pick(random, 0, 7);
    return kind < 3 ? std::min(2048 * kind, 4095) : pick(random, 0, 4095);
  };
  const auto offset = [&](int size) { return pick(random, 0, 1) * pick(random, 0, size * 2 / 3); };

  coded::Data data;
  const int areas = pick(random, 0, 3);
  for (int group = 0; group < std::max(areas, 1); ++group) {
    auto& blocks = data.blocks;
    if (pick(random, 0, 7) > 0) blocks.emplace_back(coded::ContentRange{code(), code(), code()});
    for (int trim = pick(random, 0, 3); trim > 0; --trim) {
      blocks.emplace_back(coded::TrimPass{1000 * trim + pick(random, 0, 999), code(), code(),
                                          code(), code(), code()});
    }
    if (pick(random, 0, 3) == 0) {
      blocks.emplace_back(coded::ContentRangeOffsets{code(), code(), code()});
    }
    blocks.emplace_back(coded::FilteredLevel{code(), code()});
    if (areas > 0) {
      blocks.emplace_back(
          coded::ActiveArea{offset(width), offset(width), offset(height), offset(height)});
    }
  }
  return data;
}

// With the same peak in all three components, in cd/m².
inline hdr10plus::Metadata hdr10plus_scene(int peak, int target = 0,
                                           const std::optional<hdr10plus::ToneCurve>& curve = {}) {
  return {.windows = {{.maxscl = {10 * peak, 10 * peak, 10 * peak}, .tone_mapping = curve}},
          .targeted_system_display_maximum_luminance = target};
}

}  // namespace hdrcast::test
