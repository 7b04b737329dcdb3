// plan::annex_d::Compression for a vector of pixels.
#if defined(HDRCAST_HIGHWAY_GAMUT_COMPRESSION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_GAMUT_COMPRESSION_INL_H
#undef HDRCAST_HIGHWAY_GAMUT_COMPRESSION_INL_H
#else
#define HDRCAST_HIGHWAY_GAMUT_COMPRESSION_INL_H
#endif

#include "core/pixel/highway/gamut-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE::annex_d {

// Eq. D.54 to D.63, as a share of the cusp's chroma.
HWY_INLINE Reals warped_taper(Reals cusp_y, Reals delta, Reals y) {
  const Mask upper = y >= cusp_y - delta;
  const Reals beta = choose(upper, reals(1) - cusp_y, cusp_y);
  const Reals height = choose(upper, reals(1) - y, y);
  const Reals bend = choose(upper, reals(4), reals(-4)) * delta * height;
  return (height + height) / (beta + hn::Sqrt(hn::MulAdd(beta, beta, bend)));
}

// Figure D.11. Both axes start at the end of the preserved area.
HWY_INLINE Reals bend_at_elbow(Reals x, Reals x_end, Reals x_elbow, Reals y_end, Reals y_elbow) {
  const Reals place = x / hn::Max(x_end, x);
  const Mask first = place < x_elbow;
  const Reals slope =
      choose(first, y_elbow, reals(1) - y_elbow) / choose(first, x_elbow, reals(1) - x_elbow);
  return hn::MulAdd(place - x_elbow, slope, y_elbow) * hn::Max(y_end, reals(0));
}

// All that depends on a colour's chroma alone. It is a long chain, so it has a loop of its own.
struct HuePlane {
  Reals cusp_y;
  Reals delta;
  Reals drop;
  Reals inverse_t;
  Reals cropped_cusp_y;
  Reals cropped_inverse_t;
  Hues hue;  // With k, its place in the rotated gamut.
  Reals k;
};

HWY_INLINE HuePlane plane_of(const GamutTables& g, const Chroma& chroma) {
  const Sector sector(g.rotated, chroma);
  const Sector cropped(g.cropped, chroma);
  const Sector target(g.lightness_target, chroma, cropped.beg);
  const Reals cusp_y = sector.interpolate(g.rotated.y);
  const Reals most = reals(plan::annex_d::Compression::largest_shift);
  const Reals delta = hn::Clamp(
      (cusp_y - target.interpolate(g.lightness_target.y)) * sector.interpolate(g.lightness_weights),
      hn::MulSub(most, cusp_y, most), most * cusp_y);
  return {cusp_y,
          delta,
          delta * sector.t * sector.t,
          sector.inverse_t,
          cropped.interpolate(g.cropped.y),
          cropped.inverse_t,
          sector.beg,
          sector.k};
}

template <bool forward>
HWY_INLINE Colour compress(const GamutTables& g, const Colour& colour, const HuePlane& plane) {
  const Reals y = forward ? colour.y - plane.drop : colour.y;
  const Reals inside = hn::Min(y, reals(almost_white));
  const auto wide_room = [&]() HWY_ATTR {
    return warped_taper(plane.cusp_y, plane.delta, inside) * plane.inverse_t;
  };
  Reals gain = reals(1);
  if (g.maps_chroma) {
    const Reals room = taper(plane.cropped_cusp_y, inside) * plane.cropped_inverse_t;
    const Reals preserved = interpolate(g.preserved_chroma, plane.hue, plane.k) * room;
    const Reals beyond = reals(1) - preserved;
    if (!hn::AllFalse(df, beyond > reals(0))) {
      const Reals wide = wide_room() - preserved;
      const Reals wide_elbow = interpolate(g.wide_elbow, plane.hue, plane.k);
      const Reals elbow = interpolate(g.standard_elbow, plane.hue, plane.k);
      const Reals bent = forward ? bend_at_elbow(beyond, wide, wide_elbow, room - preserved, elbow)
                                 : bend_at_elbow(beyond, room - preserved, elbow, wide, wide_elbow);
      gain = choose(beyond > reals(0), preserved + bent, gain);
    }
  }
  if (forward) return {y, colour.chroma * gain};
  gain = hn::Min(gain, wide_room());
  return {hn::MulAdd(plane.drop, gain * gain, y), colour.chroma * gain};
}

}  // namespace hdrcast::pixel::HWY_NAMESPACE::annex_d
HWY_AFTER_NAMESPACE();

#endif
