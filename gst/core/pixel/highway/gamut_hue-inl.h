// plan::annex_d::HueMapping for a vector of pixels, in closed form.
#if defined(HDRCAST_HIGHWAY_GAMUT_HUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_GAMUT_HUE_INL_H
#undef HDRCAST_HIGHWAY_GAMUT_HUE_INL_H
#else
#define HDRCAST_HIGHWAY_GAMUT_HUE_INL_H
#endif

#include "core/pixel/highway/gamut-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE::annex_d {

struct Vertex {
  Chroma w, p, r;

  // Positive clockwise of the line from p to r.
  [[nodiscard]] HWY_INLINE Reals offset(const Chroma& c) const { return cross(c - p, r - p); }
};

HWY_INLINE Vertex choose(Mask mask, const Vertex& yes, const Vertex& no) {
  return {choose(mask, yes.w, no.w), choose(mask, yes.p, no.p), choose(mask, yes.r, no.r)};
}

struct Side {
  Vertex beg, end;

  // Where the line from grey through `c` meets one of the gamuts.
  [[nodiscard]] HWY_INLINE Chroma at_hue(Chroma Vertex::* gamut, const Chroma& c) const {
    return mix(beg.*gamut, end.*gamut, share(cross(c, beg.*gamut), cross(c, end.*gamut)));
  }

  // The same from the anchor. Along any line through it, the offsets from the side's two ends keep
  // their ratio, so the anchor itself is never needed.
  [[nodiscard]] HWY_INLINE Chroma from_anchor(Chroma Vertex::* gamut, const Chroma& c) const {
    return mix(
        beg.*gamut, end.*gamut,
        share(beg.offset(c) * end.offset(beg.*gamut), end.offset(c) * beg.offset(end.*gamut)));
  }
};

// One sector of a slice, magnified by `zoom`.
class SliceSector {
 public:
  HWY_INLINE SliceSector(const GamutTables& g, Hues hue, Reals y, Reals zoom) {
    const Reals first_y = at(g.wide.y, hue);
    const Reals last_y = at(g.wide.y, next(hue));
    const Reals k = (y - first_y) / (last_y - first_y);
    first = corner(g, hue, taper(first_y, y) * zoom);
    last = corner(g, next(hue), taper(last_y, y) * zoom);
    constexpr float shortest = 1e-5F;
    has_cusp_ = hn::Abs(k - reals(0.5F)) < reals(0.5F - shortest);
    cusp_.w = mix(at(g.wide, hue), at(g.wide, next(hue)), k) * zoom;
    cusp_.p = cusp_.w * mix(at(g.preserved_hue, hue), at(g.preserved_hue, next(hue)), k);
    cusp_.r = mix(at(g.rotated, hue), at(g.rotated, next(hue)), k) * zoom;
  }

  [[nodiscard]] HWY_INLINE Side side_at_hue(const Chroma& c) const {
    return side(cross(c, cusp_.w));
  }
  [[nodiscard]] HWY_INLINE Side side_after_rotation(const Chroma& h) const {
    return side(cusp_.offset(h));
  }

  Vertex first{};
  Vertex last{};

 private:
  static HWY_INLINE Vertex corner(const GamutTables& g, Hues hue, Reals size) {
    const Chroma w = at(g.wide, hue) * size;
    return {w, w * at(g.preserved_hue, hue), at(g.rotated, hue) * size};
  }

  [[nodiscard]] HWY_INLINE Side side(Reals past_cusp) const {
    const Mask second = past_cusp >= reals(0);
    return {choose(hn::And(has_cusp_, second), cusp_, first),
            choose(hn::AndNot(second, has_cusp_), cusp_, last)};
  }

  Vertex cusp_{};
  Mask has_cusp_{};
};

HWY_INLINE Chroma swing(const Chroma& c, const Chroma& q, const Chroma& from, const Chroma& to) {
  return mix(q, to, dot(c - q, from - q) / dot(from - q, from - q));
}

template <bool forward>
HWY_INLINE Chroma map_preserving(const GamutTables& g, const Colour& colour) {
  const Triple rgb = through(g.to_preserved, {colour.y, colour.chroma.u, colour.chroma.v});
  const Reals least = hn::Min(hn::Min(rgb[0], rgb[1]), hn::Min(rgb[2], reals(1) - largest(rgb)));
  if (hn::AllTrue(df, least >= reals(0))) return colour.chroma;

  // Slices near black and white are too small for products of four lengths.
  const Reals y = hn::Min(colour.y, reals(almost_white));
  const Reals size = hn::Min(y, reals(1) - y);
  const Reals zoom = reals(1) / size;
  const Chroma c = colour.chroma * zoom;
  const Hues hue = hue_of(g.wide, c);
  const SliceSector sector(g, hue, y, zoom);
  const Side side = sector.side_at_hue(c);
  const Chroma centre = side.at_hue(&Vertex::p, c);
  const Mask preserved = dot(c, c) <= dot(centre, centre);
  if (hn::AllTrue(df, preserved)) return colour.chroma;

  Chroma mapped{};
  if constexpr (forward) {
    mapped = swing(c, centre, side.at_hue(&Vertex::w, c), side.from_anchor(&Vertex::r, centre));
  } else {
    // A colour can have come from the next sector only across a corner that turned past it.
    const Mask crossed_first =
        hn::And(cross(c, sector.first.r) < reals(0), sector.first.offset(c) < reals(0));
    const Mask crossed_last =
        hn::And(cross(c, sector.last.r) > reals(0), sector.last.offset(c) > reals(0));
    const Hues origin = choose_hue(hn::Or(crossed_first, crossed_last), hue_of(g.rotated, c), hue);
    const Side turned = SliceSector(g, origin, y, zoom).side_after_rotation(c);
    const Chroma q = turned.from_anchor(&Vertex::p, c);
    mapped = swing(c, q, turned.from_anchor(&Vertex::r, c), turned.at_hue(&Vertex::w, q));
  }
  return choose(preserved, colour.chroma, mapped * size);
}

template <bool forward>
HWY_INLINE Colour map_hue(const GamutTables& g, const Colour& colour) {
  using Style = plan::annex_d::HueMapping::Style;
  if (g.hue_style == Style::none) return colour;
  if (g.hue_style == Style::preserving) return {colour.y, map_preserving<forward>(g, colour)};
  const Sector sector(forward ? g.wide : g.rotated, colour.chroma);
  const CornerTables& to = forward ? g.rotated : g.wide;
  return {colour.y, Chroma{sector.interpolate(to.u), sector.interpolate(to.v)} * sector.t};
}

}  // namespace hdrcast::pixel::HWY_NAMESPACE::annex_d
HWY_AFTER_NAMESPACE();

#endif
