// Annex D is computed for each pixel: its creases and steep slopes do not survive a table.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pixel/gamut_pass.cpp"
#include <hwy/base.h>

// With a sanitizer's checks inlined into a few huge functions, Clang takes minutes over this file.
#if HWY_IS_ASAN || HWY_IS_TSAN
#undef HWY_INLINE
#define HWY_INLINE inline
#endif

#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "core/pixel/highway/gamut_compression-inl.h"
#include "core/pixel/highway/gamut_hue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {
namespace annex_d {
namespace {

// Black and grey have no hue. They get a trace of light and of colour, far below any code.
HWY_INLINE Colour colour_of(const GamutTables& g, Triple light, Reals white) {
  constexpr float least_light = 1e-14F;
  const Reals gain = reals(1) / white;
  for (Reals& c : light) c = hn::Clamp(c * gain, reals(least_light), reals(1));
  const auto [y, u, v] = through(g.to_yuv, light);
  const Reals trace = y * reals(1e-8F);
  return {y, {choose(hn::Abs(u) + hn::Abs(v) < trace, trace, u), v}};
}

HWY_INLINE Triple load(const Rgb& planes, std::size_t i) {
  return {hn::Load(df, &planes[0][i]), hn::Load(df, &planes[1][i]), hn::Load(df, &planes[2][i])};
}

HWY_INLINE void store(const Triple& values, const Rgb& planes, std::size_t i) {
  for (std::size_t c = 0; c < 3; ++c) hn::Store(values[c], df, &planes[c][i]);
}

// From roots to YUV, on a scale where each pixel's entry in `whites` is 1.
template <bool forward>
void to_yuv(const GamutTables& g, const Rgb& planes, Floats whites) {
  for (std::size_t i = 0; i < whites.size(); i += hn::Lanes(df)) {
    Triple light = load(planes, i);
    for (Reals& c : light) c = c * c;
    const Reals white = forward ? reals(g.peak) : hn::Max(reals(g.peak), largest(light));
    const auto [y, chroma] = colour_of(g, forward ? through(g.to_limits, light) : light, white);
    store({y, chroma.u, chroma.v}, planes, i);
    hn::Store(hn::Min(white, reals(1)), df, &whites[i]);
  }
}

// map(colour, i) for the ith vector.
HWY_INLINE void map_colours(const Rgb& planes, const auto& map) {
  for (std::size_t i = 0; i < planes[0].size(); i += hn::Lanes(df)) {
    const auto [y, u, v] = load(planes, i);
    const Colour mapped = map(Colour{y, {u, v}}, i / hn::Lanes(df));
    store({mapped.y, mapped.chroma.u, mapped.chroma.v}, planes, i);
  }
}

template <bool forward>
HWY_NOINLINE void map_hues(const GamutTables& g, const Rgb planes) {
  map_colours(planes,
              [&](const Colour& c, std::size_t) HWY_ATTR { return map_hue<forward>(g, c); });
}

template <bool forward>
HWY_NOINLINE void compress_all(const GamutTables& g, const Rgb& planes) {
  constexpr std::size_t part_size = 128;
  for (std::size_t start = 0; start < planes[0].size(); start += part_size) {
    const std::size_t size = std::min(part_size, planes[0].size() - start);
    const Rgb part{planes[0].subspan(start, size), planes[1].subspan(start, size),
                   planes[2].subspan(start, size)};
    std::array<HuePlane, part_size / hn::MaxLanes(df)> hues;
    for (std::size_t i = 0; i < size; i += hn::Lanes(df)) {
      const auto [y, u, v] = load(part, i);
      hues[i / hn::Lanes(df)] = plane_of(g, {u, v});
    }
    map_colours(part, [&](const Colour& c, std::size_t i)
                          HWY_ATTR { return compress<forward>(g, c, hues[i]); });
  }
}

void to_roots(const GamutTables& g, const Rgb& planes, Floats whites, float top) {
  for (std::size_t i = 0; i < whites.size(); i += hn::Lanes(df)) {
    Triple light = through(g.from_yuv, load(planes, i));
    // On the gamut's surface a component is 0, where the curves that follow magnify any rounding.
    const Reals noise = largest(light) * reals(3e-7F);
    for (Reals& c : light) {
      const Reals kept = hn::IfThenElseZero(c > noise, c * hn::Load(df, &whites[i]));
      c = hn::Sqrt(hn::Clamp(kept, reals(tiny_light), reals(top)));
    }
    store(light, planes, i);
  }
}

// Each step is a long chain of divisions. In loops of their own, the processor overlaps them.
template <bool forward>
void map_strip(const GamutTables& g, const Rgb& planes) {
  StripBuffer<float> buffer;
  const Floats whites = Floats(buffer).first(planes[0].size());
  to_yuv<forward>(g, planes, whites);
  if (forward) map_hues<true>(g, planes);
  compress_all<forward>(g, planes);
  if (!forward) map_hues<false>(g, planes);
  to_roots(g, planes, whites, forward ? g.peak : 1);
}

}  // namespace
}  // namespace annex_d

namespace {

StagePass make_pass(const plan::GamutMapping& stage) {
  const auto map = stage.direction == plan::GamutMapping::Direction::forward
                       ? annex_d::map_strip<true>
                       : annex_d::map_strip<false>;
  return [map, tables = GamutTables(stage)](Rgb rgb, const Places&) { map(tables, rgb); };
}

}  // namespace
}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hdrcast::pixel {

HWY_EXPORT(make_pass);

// Unlike the other Highway code, this runs on any processor.
StagePass make_gamut_pass(const plan::GamutMapping& mapping) {
  return HWY_DYNAMIC_DISPATCH(make_pass)(mapping);
}

}  // namespace hdrcast::pixel
#endif
