// plan/annex_d/gamut.h for a vector of pixels. This compiles for the scalar target too.
#if defined(HDRCAST_HIGHWAY_GAMUT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_GAMUT_INL_H
#undef HDRCAST_HIGHWAY_GAMUT_INL_H
#else
#define HDRCAST_HIGHWAY_GAMUT_INL_H
#endif

#include <hwy/highway.h>

#include "core/pixel/highway/gamut_tables.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE::annex_d {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<float, 16> df;
inline constexpr hn::RebindToSigned<decltype(df)> di;
using Reals = hn::Vec<decltype(df)>;
using Hues = hn::Vec<decltype(di)>;
using Mask = hn::Mask<decltype(df)>;

HWY_INLINE Reals reals(float value) { return hn::Set(df, value); }
HWY_INLINE Reals mix(Reals a, Reals b, Reals t) { return hn::MulAdd(b - a, t, a); }
HWY_INLINE Reals choose(Mask mask, Reals yes, Reals no) { return hn::IfThenElse(mask, yes, no); }
HWY_INLINE Hues choose_hue(Mask mask, Hues yes, Hues no) {
  return hn::IfThenElse(hn::RebindMask(di, mask), yes, no);
}
HWY_INLINE Hues next(Hues hue) { return hue + hn::Set(di, 1); }

// a / (a + b) for weights of one sign. It stays within 0 to 1 whatever rounding does to them.
HWY_INLINE Reals share(Reals a, Reals b) {
  return hn::Abs(a) / (hn::Abs(a) + hn::Abs(b) + reals(tiny_light));
}

HWY_INLINE Reals at(const HueTable& table, Hues hue) {
  if constexpr (hn::MaxLanes(df) > plan::annex_d::hues) {
    return hn::TableLookupLanes(hn::Load(df, table.data()), hn::IndicesFromVec(df, hue));
  } else if constexpr (hn::MaxLanes(df) == 4) {
    const auto lanes = hn::IndicesFromVec(df, hn::And(hue, hn::Set(di, 3)));
    return choose(hn::RebindMask(df, hue < hn::Set(di, 4)),
                  hn::TableLookupLanes(hn::Load(df, table.data()), lanes),
                  hn::TableLookupLanes(hn::Load(df, table.data() + 4), lanes));
  } else {
    return hn::GatherIndex(df, table.data(), hue);
  }
}

struct Chroma {
  Reals u, v;

  HWY_INLINE Chroma operator-(const Chroma& other) const { return {u - other.u, v - other.v}; }
  HWY_INLINE Chroma operator*(Reals gain) const { return {u * gain, v * gain}; }
};

HWY_INLINE Reals cross(const Chroma& a, const Chroma& b) { return hn::MulSub(a.u, b.v, a.v * b.u); }
HWY_INLINE Reals dot(const Chroma& a, const Chroma& b) { return hn::MulAdd(a.u, b.u, a.v * b.v); }
HWY_INLINE Chroma mix(const Chroma& a, const Chroma& b, Reals t) {
  return {mix(a.u, b.u, t), mix(a.v, b.v, t)};
}
HWY_INLINE Chroma choose(Mask mask, const Chroma& yes, const Chroma& no) {
  return {choose(mask, yes.u, no.u), choose(mask, yes.v, no.v)};
}
HWY_INLINE Chroma at(const CornerTables& gamut, Hues hue) {
  return {at(gamut.u, hue), at(gamut.v, hue)};
}

struct Colour {
  Reals y;
  Chroma chroma;
};

using Triple = std::array<Reals, 3>;

HWY_INLINE Reals weigh(const Weights& k, const Triple& c) {
  return hn::MulAdd(c[0], reals(k[0]), hn::MulAdd(c[1], reals(k[1]), c[2] * reals(k[2])));
}

HWY_INLINE Triple through(const FloatMatrix& m, const Triple& c) {
  return {weigh(m[0], c), weigh(m[1], c), weigh(m[2], c)};
}

HWY_INLINE Reals largest(const Triple& c) { return hn::Max(c[0], hn::Max(c[1], c[2])); }

HWY_INLINE Reals taper(Reals cusp_y, Reals y) {
  const Mask upper = y > cusp_y;
  return choose(upper, reals(1) - y, y) / choose(upper, reals(1) - cusp_y, cusp_y);
}

// The corner that begins the chroma's sector.
HWY_INLINE Hues hue_of(const CornerTables& gamut, const Chroma& c) {
  Hues hue = hn::Zero(di);
  Mask past = c.u * reals(gamut.v[1]) >= c.v * reals(gamut.u[1]);
  HWY_UNROLL(5)
  for (int i = 1; i < plan::annex_d::hues; ++i) {
    const Mask past_next = c.u * reals(gamut.v[i + 1]) >= c.v * reals(gamut.u[i + 1]);
    hue = choose_hue(hn::AndNot(past_next, past), hn::Set(di, i), hue);
    past = past_next;
  }
  return hue;
}

HWY_INLINE Reals interpolate(const HueTable& table, Hues beg, Reals k) {
  return mix(at(table, beg), at(table, next(beg)), k);
}

struct Sector {
  HWY_INLINE Sector(const CornerTables& gamut, const Chroma& c, Hues hue) : beg(hue) {
    const Chroma first = at(gamut, beg);
    const Chroma last = at(gamut, next(beg));
    const Reals beta = cross(c, first);
    const Reals span = beta - cross(c, last);
    const Reals inverse = reals(1) / span;
    k = beta * inverse;
    t = span * at(gamut.inverse_area, beg);
    inverse_t = inverse * at(gamut.area, beg);
  }
  HWY_INLINE Sector(const CornerTables& gamut, const Chroma& c)
      : Sector(gamut, c, hue_of(gamut, c)) {}

  [[nodiscard]] HWY_INLINE Reals interpolate(const HueTable& table) const {
    return annex_d::interpolate(table, beg, k);
  }

  Hues beg;
  Reals k;
  Reals t;
  Reals inverse_t;
};

}  // namespace hdrcast::pixel::HWY_NAMESPACE::annex_d
HWY_AFTER_NAMESPACE();

#endif
