#pragma once

namespace hdrcast::plan {

// Of a pixel, counted in the whole frame from its top left corner.
struct Place {
  int x = 0;
  int y = 0;

  bool operator==(const Place&) const = default;
};

}  // namespace hdrcast::plan
