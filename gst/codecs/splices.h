// For editors that do not work from the front of an access unit to its end.
#pragma once

#include <algorithm>

#include "codecs/sei_editor.h"

namespace hdrcast::codecs {

// Keeps the splices in order. Insertions at one offset stay in the order of the calls.
inline void add_splice(SeiEdit& edit, Splice splice) {
  const auto earlier = [&](const Splice& other) {
    return other.replaced.offset <= splice.replaced.offset;
  };
  const auto place = std::ranges::partition_point(edit.splices, earlier);
  edit.splices.insert(place, std::move(splice));
}

// The same, but ahead of whatever else starts at its offset.
inline void add_splice_ahead(std::vector<Splice>& splices, Splice splice) {
  const auto earlier = [&](const Splice& other) {
    return other.replaced.offset < splice.replaced.offset;
  };
  const auto place = std::ranges::partition_point(splices, earlier);
  splices.insert(place, std::move(splice));
}

}  // namespace hdrcast::codecs
