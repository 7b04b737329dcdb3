// Gamuts as solids in linear-light YUV: TS 103 433-1 D.2.
#pragma once

#include "core/colour/matrix.h"
#include "core/plan/annex_d/parameters.h"

namespace hdrcast::plan::annex_d {

// A point or a direction in a plane of constant lightness.
struct Chroma {
  double u = 0;
  double v = 0;

  Chroma operator+(Chroma other) const { return {u + other.u, v + other.v}; }
  Chroma operator-(Chroma other) const { return {u - other.u, v - other.v}; }
  Chroma operator*(double gain) const { return {u * gain, v * gain}; }
};

// Eq. D.1. Negative if `b` lies clockwise of `a`.
inline double cross(Chroma a, Chroma b) { return a.u * b.v - a.v * b.u; }
inline double dot(Chroma a, Chroma b) { return a.u * b.u + a.v * b.v; }
inline Chroma mix(Chroma a, Chroma b, double t) { return a + (b - a) * t; }

struct Colour {
  double y = 0;  // From black at 0 to white at 1.
  Chroma chroma;
};

inline constexpr int hues = 6;
constexpr int next_hue(int hue) { return (hue + 1) % hues; }

// Where a chroma lies in the hexagon of a gamut's cusps: eq. D.21 to D.23.
struct Sector {
  int beg = 0;
  double k = 0;  // Along the hexagon's side.
  double t = 0;  // From grey at 0 to the cusp at 1.

  [[nodiscard]] double interpolate(const PerHue<double>& values) const;
};

// The twelve triangles that join black and white to the line through the six corners.
struct Gamut {
  // In the YUV of BT.709, as in eq. D.20.
  static Gamut of(const colour::Primaries& primaries);

  // D.2.3.5. Not for grey, which has no hue.
  [[nodiscard]] Sector sector_of(Chroma chroma) const;
  [[nodiscard]] Colour cusp(const Sector& sector) const;  // D.2.3.6
  // The gain on a colour's chroma that takes it to the boundary: D.2.3.7.
  [[nodiscard]] double room_for(const Colour& colour) const;

  PerHue<Colour> corners;  // Clockwise from red.
};

// The share of a cusp's chroma that is left at lightness `y`, on the way to black or to white.
double taper(double cusp_y, double y);

colour::Matrix yuv_from_rgb(const colour::Primaries& primaries);

}  // namespace hdrcast::plan::annex_d
