#include "core/plan/annex_d/hue.h"

#include <algorithm>
#include <cmath>

#include "core/plan/annex_d/slice.h"

namespace hdrcast::plan::annex_d {
namespace {

// A point or a line in homogeneous coordinates, since the anchor may lie at infinity: D.2.3.3.
using Homogeneous = colour::Vector;

Homogeneous point(Chroma c) { return {c.u, c.v, 1}; }

// The line through two points, or the point on two lines.
Homogeneous join(const Homogeneous& a, const Homogeneous& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Homogeneous line(Chroma a, Chroma b) { return join(point(a), point(b)); }

Chroma meet(const Homogeneous& a, const Homogeneous& b) {
  const auto [u, v, w] = join(a, b);
  return {u / w, v / w};
}

// Eq. D.38
Homogeneous anchor(const Side& s) { return join(line(s.beg.p, s.beg.r), line(s.end.p, s.end.r)); }

// The ends of δ, for the rotation centre q: eq. D.40 and D.41.
struct Projection {
  Projection(const Side& s, Chroma q)
      : beta(meet(line({}, q), line(s.beg.w, s.end.w))),
        gamma(meet(join(anchor(s), point(q)), line(s.beg.r, s.end.r))) {}

  Chroma beta, gamma;
};

// Eq. D.43 and D.93 by similar triangles, which also holds where δ is 0.
Chroma swing(Chroma c, Chroma q, Chroma from, Chroma to) {
  return mix(q, to, dot(c - q, from - q) / dot(from - q, from - q));
}

// How far `c` lies to the right of the line from `a` to `b`, which is inwards if that is clockwise.
double depth(Chroma c, Chroma a, Chroma b) {
  return cross(c - a, b - a) / std::sqrt(dot(b - a, b - a));
}

// Rounding can leave a point just outside every side's area, so the nearest is taken.
const Side& side_at_hue(const std::vector<Side>& sides, Chroma c) {
  return *std::ranges::max_element(sides, {}, [&](const Side& s) {
    return std::min(depth(c, {}, s.beg.w), depth(c, s.end.w, {}));
  });
}

const Side& side_after_rotation(const std::vector<Side>& sides, Chroma h) {
  return *std::ranges::max_element(sides, {}, [&](const Side& s) {
    return std::min({depth(h, s.beg.p, s.beg.r), depth(h, s.beg.r, s.end.r),
                     depth(h, s.end.r, s.end.p), depth(h, s.end.p, s.beg.p)});
  });
}

// Eq. D.37
bool is_preserved(const Side& s, Chroma c) { return depth(c, s.beg.p, s.end.p) >= 0; }

// D.3.3.3. The shift of eq. D.25 is δ × t; the text divides.
Chroma map_linearly(Chroma c, const Gamut& from, const Gamut& to) {
  const Sector sector = from.sector_of(c);
  return to.cusp(sector).chroma * sector.t;
}

// D.3.3.2. A `strength` of 1 is as coded.
Chroma rotated_corner(const GamutMappingParams& coded, int i, Chroma w, Chroma s, double strength) {
  constexpr PerHue<double> ratio{2, 4, 2, 2, 4, 4};  // Table D.3
  constexpr PerHue<int> offset{2, 1, 2, 2, 1, 1};
  constexpr PerHue<int> default_index{4, 5, 4, 4, 5, 5};
  const int steps = coded.hue_alignment_correction.value_or(default_index)[i] - offset[i];
  const double angle = std::atan2(cross(w, s), dot(w, s)) * steps / ratio[i] * strength;
  const double gain =  // Eq. A.50
      coded.chrom_adjustment_param ? ((*coded.chrom_adjustment_param)[i] + 15) / 16.0 : 1;
  return (w * std::cos(angle) + Chroma{-w.v, w.u} * std::sin(angle)) * std::lerp(1, gain, strength);
}

// Neither corner of the sector may reach the other's hue, as it was or as it becomes.
bool keeps_order(const HueMapping& m, int beg) {
  const auto in_order = [&](const Gamut& first, const Gamut& last) {
    constexpr double least_area = 0.01;
    return cross(last.corners[next_hue(beg)].chroma, first.corners[beg].chroma) > least_area;
  };
  return in_order(m.rotated, m.rotated) && in_order(m.wide, m.rotated) &&
         in_order(m.rotated, m.wide);
}

}  // namespace

HueMapping HueMapping::derive(const GamutMappingParams& coded, const Gamut& wide,
                              const Gamut& standard) {
  HueMapping m{.wide = wide, .rotated = wide};
  const int mode = coded.hue_adjustment_mode;
  if (mode == 0) return m;
  m.style = mode == 1 ? Style::linear : Style::preserving;
  // Eq. A.45 and A.46. With no area at all, eq. D.39 would give every colour the same centre.
  constexpr double least_preserved = 1.0 / 64;
  std::ranges::transform(coded.hue_preservation_ratio, m.preserved.begin(), [&](int code) {
    return std::max((mode == 2 ? coded.hue_global_preservation_ratio : code) / 8.0,
                    least_preserved);
  });

  // Both corners of a folded sector give up an eighth at a time. Without rotation nothing folds.
  constexpr int full_strength = 8;
  PerHue<int> strength{};
  strength.fill(full_strength);
  for (;;) {
    for (int i = 0; i < hues; ++i) {
      m.rotated.corners[i].chroma =
          rotated_corner(coded, i, wide.corners[i].chroma, standard.corners[i].chroma,
                         static_cast<double>(strength[i]) / full_strength);
    }
    const PerHue<int> before = strength;
    for (int beg = 0; beg < hues; ++beg) {
      if (keeps_order(m, beg) && (m.style == Style::linear || !folds(m, beg))) continue;
      for (const int i : {beg, next_hue(beg)}) strength[i] = std::max(before[i] - 1, 0);
    }
    if (strength == before) return m;
    m.eased = true;
  }
}

Chroma HueMapping::forward(const Colour& colour) const {
  const Chroma p = colour.chroma;
  if (style != Style::preserving) return style == Style::none ? p : map_linearly(p, wide, rotated);
  const std::vector<Side> sides = sides_of_slice(*this, colour.y);
  const Side& side = side_at_hue(sides, p);
  if (is_preserved(side, p)) return p;
  const Chroma q = meet(line({}, p), line(side.beg.p, side.end.p));  // Eq. D.39
  const auto [beta, gamma] = Projection(side, q);
  return swing(p, q, beta, gamma);
}

Chroma HueMapping::inverse(const Colour& colour) const {
  const Chroma h = colour.chroma;
  if (style != Style::preserving) return style == Style::none ? h : map_linearly(h, rotated, wide);
  const std::vector<Side> sides = sides_of_slice(*this, colour.y);
  if (is_preserved(side_at_hue(sides, h), h)) return h;
  const Side& side = side_after_rotation(sides, h);
  const Chroma q = meet(join(anchor(side), point(h)), line(side.beg.p, side.end.p));  // Eq. D.88
  const auto [beta, gamma] = Projection(side, q);
  return swing(h, q, gamma, beta);
}

}  // namespace hdrcast::plan::annex_d
