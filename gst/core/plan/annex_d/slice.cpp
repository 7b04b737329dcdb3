#include "core/plan/annex_d/slice.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::plan::annex_d {
namespace {

// The turn at each corner of the area between the preserved gamut and an outer one.
std::array<double, 4> turns(const Side& side, Chroma Vertex::* outer) {
  const Chroma first = side.beg.*outer - side.beg.p;
  const Chroma last = side.end.*outer - side.end.p;
  const Chroma inside = side.end.p - side.beg.p;
  const Chroma outside = side.end.*outer - side.beg.*outer;
  return {cross(first, inside), cross(first, outside), cross(last, inside), cross(last, outside)};
}

// The area must stay convex. The margin keeps the inverse from magnifying errors without bound.
bool folds(const Side& side) {
  constexpr double margin = 0.02;
  return !std::ranges::equal(turns(side, &Vertex::r), turns(side, &Vertex::w),
                             [](double after, double before) { return after / before > margin; });
}

}  // namespace

// The same edges as table D.2 lists.
std::vector<Side> sides_of_sector(const HueMapping& mapping, int beg, double y) {
  const int end = next_hue(beg);
  const PerHue<Colour>& w = mapping.wide.corners;
  const auto vertex = [&](double k, double share) {
    const Sector place{beg, k};
    const Chroma wide = mapping.wide.cusp(place).chroma * share;
    return Vertex{wide, wide * place.interpolate(mapping.preserved),  // Eq. D.30 to D.34
                  mapping.rotated.cusp(place).chroma * share};
  };
  const Vertex first = vertex(0, taper(w[beg].y, y));
  const Vertex last = vertex(1, taper(w[end].y, y));

  constexpr double shortest = 1e-8;  // A shorter side has no direction to speak of.
  const double k = (y - w[beg].y) / (w[end].y - w[beg].y);
  if (k < shortest || k > 1 - shortest) return {{first, last}};
  const Vertex cusp = vertex(k, 1);
  return {{first, cusp}, {cusp, last}};
}

std::vector<Side> sides_of_slice(const HueMapping& mapping, double y) {
  std::vector<Side> sides;
  sides.reserve(2UL * hues);
  for (int beg = 0; beg < hues; ++beg) {
    std::ranges::copy(sides_of_sector(mapping, beg, y), std::back_inserter(sides));
  }
  return sides;
}

bool folds(const HueMapping& mapping, int beg) {
  const auto folds_at = [&](double k) {
    const double y = mapping.wide.cusp({beg, k}).y;
    return std::ranges::any_of(sides_of_sector(mapping, beg, y),
                               [](const Side& side) { return folds(side); });
  };
  // Beyond the lightness of the two corners, a slice only shrinks.
  constexpr std::array places{0.0, 1e-4, 0.01, 0.03, 0.06, 0.1,  0.2,  0.3,    0.4, 0.5,
                              0.6, 0.7,  0.8,  0.9,  0.94, 0.97, 0.99, 0.9999, 1.0};
  return std::ranges::any_of(places, folds_at);
}

}  // namespace hdrcast::plan::annex_d
