// A plan::GamutMapping in single precision, laid out for look-ups within a vector register.
#pragma once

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
        v(gamut.corners, [](const auto& c) { return c.chroma.v; }) {}

  HueTable y, u, v;
};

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
        peak(static_cast<float>(m.peak / colour::pq_peak)),
        hue_style(m.hue.style),
        maps_chroma(m.compression.maps_chroma) {}

  CornerTables wide, rotated, cropped, lightness_target;
  HueTable preserved_hue, lightness_weights, preserved_chroma, wide_elbow, standard_elbow;
  FloatMatrix to_limits, to_yuv, from_yuv;
  float peak;
  plan::annex_d::HueMapping::Style hue_style;
  bool maps_chroma;
};

}  // namespace hdrcast::pixel
