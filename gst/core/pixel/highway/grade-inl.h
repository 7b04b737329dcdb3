// A plan::Look in the highway back end.
#if defined(HDRCAST_HIGHWAY_GRADE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_GRADE_INL_H
#undef HDRCAST_HIGHWAY_GRADE_INL_H
#else
#define HDRCAST_HIGHWAY_GRADE_INL_H
#endif

#include "core/pixel/grade_pass.h"
#include "core/pixel/highway/curves-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

using plan::Look;

// From light to a share of the peak.
HWY_INLINE Reals trimmed_curve(const FloatLook& look, Reals x) {
  Reals u = quotient(hn::MulAdd(x, reals(look.c2), reals(look.c1)),
                     hn::MulAdd(x, reals(look.c3), reals(1)));
  if (look.toe_end > 0) {
    const Reals t = between(hn::MulAdd(u, reals(look.toe_rate), reals(0.75F)), 0, 1);
    u = at_least(u, (t * t) * (t * t) * reals(look.toe_end));
  }
  return between(u, tiny_light, 1);
}

// For samples from 2^-15 of the top up to it.
#if HWY_TARGET <= HWY_AVX3
struct LookPower : SegmentedCurve<3> {
  explicit LookPower(const Curve& curve) : SegmentedCurve<3>(curve, 16) {}
};
#else
struct LookPower : Power {
  explicit LookPower(const Curve& curve) : Power(curve.exponent, curve.gain) {}
  [[nodiscard]] Power loaded() const { return *this; }
};
#endif

// Constants are copied into each loop, so that the compiler need not reload them after each store.
class HighwayLook {
 public:
  explicit HighwayLook(const FloatLook& look)
      : look_(look),
        power_({.exponent = look.power - 1}),
        saturation_({.exponent = look.saturation,
                     .gain = look.chroma_gain,
                     .top = FloatLook::highest_ratio}) {}

  HWY_FLATTEN void operator()(Rgb rgb) const {
    const FloatLook look = look_;
    const auto light = [&](Reals share) HWY_ATTR { return at_most(share, 1) * reals(look.peak); };
    const auto trimmed = [&](Reals x) HWY_ATTR { return trimmed_curve(look, x); };
    const auto powered = [gain = power_.loaded()](Reals u)
                             HWY_ATTR { return u * gain(at_least(u, Look::lowest_powered)); };
    for (const Floats samples : rgb) {
      map_samples(samples, trimmed);
      if (look.power != 1) map_samples(samples, powered);
      if (look.saturation == 0) map_samples(samples, light);
    }
    if (look.saturation == 0) return;

    const Weights k = to_float(colour::bt2020_weights);
    StripBuffer<float> buffer;
    const Floats inverses = Floats(buffer).first(size_of(rgb));  // Of luminance.
    fill<4>(inverses,
            [&](std::size_t i) HWY_ATTR { return quotient(reals(1), load(rgb, i).dot(k)); });
    const auto gain = saturation_.loaded();
    for (const Floats samples : rgb) {
      fill<4>(samples, [&](std::size_t i) HWY_ATTR {
        const Reals c = load(samples, i);
        return light(c * gain(at_least(c * load(inverses, i), Look::lowest_saturated)));
      });
    }
  }

 private:
  FloatLook look_;
  LookPower power_;
  LookPower saturation_;
};

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
