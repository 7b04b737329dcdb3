// A plane of constant lightness through the wide, preserved and rotated gamuts: TS 103 433-1
// D.3.3.4 and figure D.17.
#pragma once

#include <vector>

#include "core/plan/annex_d/hue.h"

namespace hdrcast::plan::annex_d {

// Where the plane cuts one edge of each gamut.
struct Vertex {
  Chroma w, p, r;
};

// Between two neighbouring vertices.
struct Side {
  Vertex beg, end;
};

// The one or two sides, clockwise, from the hue of one corner to that of the next.
std::vector<Side> sides_of_sector(const HueMapping& mapping, int beg, double y);
std::vector<Side> sides_of_slice(const HueMapping& mapping, double y);

// Whether D.3.3.5 fails to be one-to-one, at any lightness of the sector.
bool folds(const HueMapping& mapping, int beg);

}  // namespace hdrcast::plan::annex_d
