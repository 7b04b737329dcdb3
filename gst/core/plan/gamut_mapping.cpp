#include "core/plan/gamut_mapping.h"

#include <algorithm>
#include <cmath>

#include "core/colour/transfer.h"

namespace hdrcast::plan {
namespace {

using annex_d::Colour;
using annex_d::Gamut;
using colour::Vector;
using Direction = GamutMapping::Direction;

Vector limited(Vector light, double top) {
  for (double& c : light) c = std::clamp(c, 0.0, top);
  return light;
}

Colour map_colour(const GamutMapping& m, const Colour& colour) {
  constexpr double grey = 1e-14;
  if (std::abs(colour.chroma.u) + std::abs(colour.chroma.v) < grey) return colour;
  if (m.direction == Direction::forward) {
    return m.compression.forward({colour.y, m.hue.forward(colour)});
  }
  const Colour rotated = m.compression.inverse(colour);
  return {rotated.y, m.hue.inverse(rotated)};
}

}  // namespace

GamutMapping::GamutMapping(const annex_d::GamutMappingParams& coded, const colour::Primaries& wide,
                           double peak_nits, Direction way)
    : direction(way), peak(peak_nits) {
  // Eq. D.20 and D.76, or D.78 and D.97.
  const bool forward = way == Direction::forward;
  to_limits = forward ? colour::gamut_matrix(colour::bt2020, wide) : colour::identity;
  to_yuv = annex_d::yuv_from_rgb(forward ? wide : colour::bt709);
  from_yuv = colour::inverse(annex_d::yuv_from_rgb(forward ? colour::bt709 : colour::bt2020));

  const Gamut standard = Gamut::of(colour::bt709);
  hue = annex_d::HueMapping::derive(coded, Gamut::of(wide), standard);
  compression = annex_d::Compression::derive(coded, hue.rotated, standard);
}

Vector apply(const GamutMapping& mapping, const Vector& light) {
  const bool forward = mapping.direction == Direction::forward;
  const double white = forward ? mapping.peak : std::max(mapping.peak, std::ranges::max(light));
  const Vector rgb = colour::transform(mapping.to_limits, colour::scaled(light, 1 / white));
  const auto [y, u, v] = colour::transform(mapping.to_yuv, limited(rgb, 1));
  const auto [mapped_y, chroma] = map_colour(mapping, {y, {u, v}});
  const Vector mapped = colour::transform(mapping.from_yuv, {mapped_y, chroma.u, chroma.v});
  return limited(colour::scaled(mapped, std::min(white, colour::pq_peak)),
                 forward ? white : colour::pq_peak);
}

}  // namespace hdrcast::plan
