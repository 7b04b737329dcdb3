#include "core/plan/annex_d/gamut.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::plan::annex_d {

double Sector::interpolate(const PerHue<double>& values) const {
  return std::lerp(values[beg], values[next_hue(beg)], k);
}

Gamut Gamut::of(const colour::Primaries& primaries) {
  constexpr PerHue<colour::Vector> rgb{
      {{1, 0, 0}, {1, 0, 1}, {0, 0, 1}, {0, 1, 1}, {0, 1, 0}, {1, 1, 0}}};
  const colour::Matrix matrix = yuv_from_rgb(primaries);
  Gamut gamut;
  std::ranges::transform(rgb, gamut.corners.begin(), [&](const colour::Vector& corner) {
    const auto [y, u, v] = colour::transform(matrix, corner);
    return Colour{y, {u, v}};
  });
  return gamut;
}

// The printed test names the corner before, and so finds the opposite sector.
Sector Gamut::sector_of(Chroma chroma) const {
  PerHue<double> beta{};
  std::ranges::transform(corners, beta.begin(),
                         [&](const Colour& corner) { return cross(chroma, corner.chroma); });
  int beg = 0;
  while (beg < hues - 1 && !(beta[beg] >= 0 && beta[next_hue(beg)] < 0)) ++beg;
  const int end = next_hue(beg);
  const double span = beta[beg] - beta[end];
  return {beg, beta[beg] / span, span / cross(corners[end].chroma, corners[beg].chroma)};
}

Colour Gamut::cusp(const Sector& sector) const {
  const Colour& beg = corners[sector.beg];
  const Colour& end = corners[next_hue(sector.beg)];
  return {std::lerp(beg.y, end.y, sector.k), mix(beg.chroma, end.chroma, sector.k)};
}

double Gamut::room_for(const Colour& colour) const {
  const Sector sector = sector_of(colour.chroma);
  return taper(cusp(sector).y, colour.y) / sector.t;
}

double taper(double cusp_y, double y) { return std::min(y / cusp_y, (1 - y) / (1 - cusp_y)); }

colour::Matrix yuv_from_rgb(const colour::Primaries& primaries) {
  return colour::product(colour::ycbcr_from_rgb(colour::bt709_weights),
                         colour::gamut_matrix(primaries, colour::bt709));
}

}  // namespace hdrcast::plan::annex_d
