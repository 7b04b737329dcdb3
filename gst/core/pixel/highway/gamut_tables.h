// A plan::GamutMapping in single precision, laid out for look-ups within a vector register.
#pragma once

#include <algorithm>

#include "core/pixel/passes.h"

namespace hdrcast::pixel {

// A value for each of the six hues, and then round again, to fill the widest vector.
struct alignas(strip_alignment) HueTable : std::array<float, 16> {
  template <class T, class Get = std::identity>
  explicit HueTable(const plan::annex_d::PerHue<T>& hues, Get get = {}) : array{} {
    for (std::size_t i = 0; i < size(); ++i) {
      (*this)[i] = static_cast<float>(get(hues[i % hues.size()]));
    }
  }
};

struct CornerTables {
  explicit CornerTables(const plan::annex_d::Gamut& gamut)
      : y(gamut.corners, [](const auto& c) { return c.y; }),
        u(gamut.corners, [](const auto& c) { return c.chroma.u; }),
        v(gamut.corners, [](const auto& c) { return c.chroma.v; }),
        area(areas_of(gamut)),
        inverse_area(areas_of(gamut), [](double value) { return 1 / value; }) {}

  HueTable y, u, v;
  HueTable area, inverse_area;  // The cross product of the next corner and this one.

 private:
  static plan::annex_d::PerHue<double> areas_of(const plan::annex_d::Gamut& gamut) {
    plan::annex_d::PerHue<double> areas{};
    for (int i = 0; i < plan::annex_d::hues; ++i) {
      areas[i] = cross(gamut.corners[plan::annex_d::next_hue(i)].chroma, gamut.corners[i].chroma);
    }
    return areas;
  }
};

// From YUV to RGB that lies from 0 to 1 if the colour surely keeps its hue: the wide gamut, with
// its chroma shrunk by the least of the preserved ratios.
inline colour::Matrix surely_preserved(const plan::annex_d::HueMapping& mapping) {
  const double ratio = std::ranges::min(mapping.preserved);
  colour::Matrix yuv{};
  for (std::size_t c = 0; c < 3; ++c) {
    const auto& [y, chroma] = mapping.wide.corners[std::array{0, 4, 2}[c]];
    yuv[0][c] = y;
    yuv[1][c] = chroma.u * ratio;
    yuv[2][c] = chroma.v * ratio;
  }
  return colour::inverse(yuv);
}

struct GamutTables {
  explicit GamutTables(const plan::GamutMapping& m)
      : wide(m.hue.wide),
        rotated(m.hue.rotated),
        cropped(m.compression.cropped),
        lightness_target(m.compression.lightness_target),
        preserved_hue(m.hue.preserved),
        lightness_weights(m.compression.lightness_weights),
        preserved_chroma(m.compression.preserved),
        wide_elbow(m.compression.wide_elbow),
        standard_elbow(m.compression.standard_elbow),
        to_limits(to_float(m.to_limits)),
        to_yuv(to_float(m.to_yuv)),
        from_yuv(to_float(m.from_yuv)),
        to_preserved(m.hue.style == plan::annex_d::HueMapping::Style::preserving
                         ? to_float(surely_preserved(m.hue))
                         : FloatMatrix{}),
        peak(static_cast<float>(m.peak / colour::pq_peak)),
        hue_style(m.hue.style),
        maps_chroma(m.compression.maps_chroma) {}

  CornerTables wide, rotated, cropped, lightness_target;
  HueTable preserved_hue, lightness_weights, preserved_chroma, wide_elbow, standard_elbow;
  FloatMatrix to_limits, to_yuv, from_yuv, to_preserved;
  float peak;
  plan::annex_d::HueMapping::Style hue_style;
  bool maps_chroma;
};

}  // namespace hdrcast::pixel
