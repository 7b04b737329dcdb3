// The curves of passes.h, in floating point and without look-ups in memory.
#if defined(HDRCAST_HIGHWAY_CURVES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_CURVES_INL_H
#undef HDRCAST_HIGHWAY_CURVES_INL_H
#else
#define HDRCAST_HIGHWAY_CURVES_INL_H
#endif

#include <cmath>
#include <numbers>

#include "core/pixel/highway/approximations.h"
#include "core/pixel/highway/blocks-inl.h"
#include "core/pixel/highway/segments-inl.h"
#include "core/pixel/highway/triples-inl.h"
#include "core/pixel/passes.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

template <std::size_t size>
HWY_INLINE Reals polynomial(const std::array<float, size>& terms, Reals x) {
  Reals sum = reals(terms.back());
  HWY_UNROLL(8)
  for (std::size_t i = size - 1; i > 0; --i) sum = hn::MulAdd(sum, x, reals(terms[i - 1]));
  return sum;
}

template <std::size_t upper, std::size_t lower>
HWY_INLINE Reals rational(const approximation::Rational<upper, lower>& terms, Reals x) {
  Reals divisor = x + reals(terms.denominator.back());
  HWY_UNROLL(8)
  for (std::size_t i = lower - 1; i > 0; --i) {
    divisor = hn::MulAdd(divisor, x, reals(terms.denominator[i - 1]));
  }
  return polynomial(terms.numerator, x) / divisor;
}

inline constexpr int exponent_bias = 127;

struct RootFromPq {
  HWY_INLINE Reals operator()(Reals signal) const {
    return at_least(rational(approximation::root_from_pq, signal), 0);
  }
};

template <class Function>
struct Squared {
  HWY_INLINE Reals operator()(Reals x) const {
    const Reals root = function(x);
    return root * root;
  }

  Function function;
};

struct GammaFromPq {
  HWY_INLINE Reals operator()(Reals signal) const {
    return at_least(rational(approximation::gamma_from_pq, signal), 0);
  }
};

struct PqFromRoot {
  HWY_INLINE Reals operator()(Reals root) const {
    return rational(approximation::pq_from_root, at_most(root, 1));
  }
};

struct PqFromLight {
  HWY_INLINE Reals operator()(Reals light) const {
    return PqFromRoot()(square_root(at_least(light, tiny_light)));
  }
};

struct RoughPqFromLight {
  HWY_INLINE Reals operator()(Reals light) const {
    return PqFromRoot()(rough_square_root(at_least(light, tiny_light)));
  }
};

// Below the joint, the root is in proportion to the signal.
struct RootFromHlg {
  HWY_INLINE Reals operator()(Reals signal) const {
    return rational(approximation::root_from_hlg_shoulder, between(signal, 0.5F, 2)) *
           at_most(signal + signal, 1);
  }
};

// The toe is the shoulder's tangent at the joint, and lies above it from there on.
struct HlgFromRoot {
  HWY_INLINE Reals operator()(Reals root) const {
    constexpr float joint = std::numbers::inv_sqrt3_v<float> / 2;
    return at_most(root * reals(std::numbers::sqrt3_v<float>),
                   rational(approximation::hlg_shoulder_from_root, between(root, joint, 4)));
  }
};

#if HWY_TARGET <= HWY_AVX2

// gain * x^power, up to 2^16. That of the mantissa is a polynomial. That of the exponent is the
// product of two look-ups, each by three of its bits.
class Power {
 public:
  Power(double power, double gain) {
    std::array<double, 5> x{1, 1.1464, 1.5, 1.8536, 2};  // Chebyshev's points, with both ends.
    std::array<double, 5> y{};
    std::ranges::transform(x, y.begin(), [&](double m) { return gain * std::pow(m, power); });
    std::ranges::transform(polynomial_through(x, y), terms_.begin(),
                           [](double term) { return static_cast<float>(term); });
    for (int i = 0; i < 8; ++i) {
      const int biased = lowest_biased + 8 * i;
      low_[i] = static_cast<float>(std::exp2(power * i));
      // Stays where a square does not become a slow denormal.
      high_[biased / 8 % 8] =
          static_cast<float>(std::exp2(std::max(power * (biased - exponent_bias), -60.0)));
    }
  }

  HWY_INLINE Reals operator()(Reals x) const {
    x = at_least(x, hn::BitCast(df, hn::Set(d32, lowest_biased << mantissa_bits)));
    const auto entry = [](const auto& table, auto bits) HWY_ATTR {
      return hn::TableLookupLanes(hn::LoadU(df, table.data()),
                                  hn::IndicesFromVec(df, bits & hn::Set(d32, 7)));
    };
    const Reals mantissa = hn::BitCast(df, hn::Set(d32, (1 << mantissa_bits) - 1));
    return polynomial(terms_, hn::OrAnd(reals(1), x, mantissa)) *
           (entry(low_, hn::ShiftRight<mantissa_bits>(hn::BitCast(d32, x))) *
            entry(high_, hn::ShiftRight<mantissa_bits + 3>(hn::BitCast(d32, x))));
  }

 private:
  static constexpr int lowest_biased = 80;  // Smaller samples count as 2^-47.

  std::array<float, 5> terms_{};
  std::array<float, real_lanes> low_{};
  std::array<float, real_lanes> high_{};
};

#else

// Zero gives -127.
HWY_INLINE Reals log2(Reals x) {
  const auto exponent =
      hn::ShiftRight<mantissa_bits>(hn::BitCast(d32, x)) - hn::Set(d32, exponent_bias);
  const Reals mantissa = hn::BitCast(df, hn::Set(d32, (1 << mantissa_bits) - 1));
  const Reals fraction = hn::OrAnd(reals(1), x, mantissa) - reals(1);
  return hn::MulAdd(polynomial(approximation::log2_terms, fraction), fraction,
                    hn::ConvertTo(df, exponent));
}

// Stays where a square neither overflows nor becomes a slow denormal.
HWY_INLINE Reals exp2(Reals x) {
  x = hn::Clamp(x, reals(-50), reals(50));
  const Reals whole = hn::Floor(x);
  const auto scaled = hn::BitCast(d32, polynomial(approximation::exp2_terms, x - whole));
  const auto exponent = hn::ShiftLeft<mantissa_bits>(hn::BitCast(d32, whole + reals(rounder)));
  return hn::BitCast(df, scaled + exponent);
}

struct Power {
  Power(double power, double gain)
      : exponent(static_cast<float>(power)), log_gain(static_cast<float>(std::log2(gain))) {}

  HWY_INLINE Reals operator()(Reals x) const {
    return exp2(hn::MulAdd(log2(x), reals(exponent), reals(log_gain)));
  }

  float exponent;
  float log_gain;
};

#endif

struct SdrFromRoot {
  HWY_INLINE Reals operator()(Reals root) const {
    const Reals light = root * root;
    return hn::IfThenElse(light < reals(static_cast<float>(law.toe_end)),
                          light * reals(static_cast<float>(law.slope)),
                          shoulder(root) - reals(static_cast<float>(law.offset)));
  }

  colour::ToedPower law;
  Power shoulder{2 * law.exponent, 1 + law.offset};
};

struct RootFromSdr {
  HWY_INLINE Reals operator()(Reals signal) const {
    return hn::IfThenElse(signal < reals(static_cast<float>(law.slope * law.toe_end)),
                          hn::Sqrt(signal * reals(static_cast<float>(gain * gain / law.slope))),
                          shoulder(signal + reals(static_cast<float>(law.offset))));
  }

  colour::ToedPower law;
  double gain;
  Power shoulder{0.5 / law.exponent, gain * std::pow(1 + law.offset, -0.5 / law.exponent)};
};

template <class Function>
HWY_INLINE void map_samples(Floats samples, const Function function) {
  fill<4>(samples, [&](std::size_t i) HWY_ATTR { return function(load(samples, i)); });
}

template <class Function>
CurvePass pass_of(Function function) {
  return [function](Floats samples) HWY_ATTR { map_samples(samples, function); };
}

inline CurvePass formula_pass(const Curve& curve) {
  switch (curve.shape) {
    case Curve::Shape::root_from_pq:
      return pass_of(RootFromPq{});
    case Curve::Shape::light_from_pq:
      return pass_of(Squared<RootFromPq>{});
    case Curve::Shape::gamma_from_pq:
      return pass_of(GammaFromPq{});
    case Curve::Shape::pq_from_root:
      return pass_of(PqFromRoot{});
    case Curve::Shape::pq_from_light:
      return curve.last ? pass_of(RoughPqFromLight{}) : pass_of(PqFromLight{});
    case Curve::Shape::root_from_hlg:
      return pass_of(RootFromHlg{});
    case Curve::Shape::hlg_from_root:
      return pass_of(HlgFromRoot{});
    case Curve::Shape::root_from_sdr:
      return pass_of(RootFromSdr{shape_of(curve.law), curve.gain});
    case Curve::Shape::sdr_from_root:
      return pass_of(SdrFromRoot{shape_of(curve.law)});
    case Curve::Shape::power:
      break;
  }
  return pass_of([top = curve.top, power = Power(curve.exponent, curve.gain)](Reals x)
                     HWY_ATTR { return power(at_most(x, top)); });
}

// Empty unless the curve is a power that needs no approximation.
inline CurvePass exact_pass(const Curve& curve) {
  if (curve.shape != Curve::Shape::power) return {};
  const float top = curve.top;
  const auto gain = static_cast<float>(curve.gain);
  const auto scaled = [=](auto power) {
    return pass_of([=](Reals x) HWY_ATTR { return power(at_most(x, top)) * reals(gain); });
  };
  if (curve.exponent == 1) return scaled([](Reals x) HWY_ATTR { return x; });
  if (curve.exponent == 2) return scaled([](Reals x) HWY_ATTR { return x * x; });
  if (curve.exponent != 0.5) return {};
  return scaled([](Reals x) HWY_ATTR { return square_root(at_least(x, tiny_light)); });
}

#if HWY_TARGET <= HWY_AVX3

inline CurvePass approximate_pass(Curve curve) {
  const auto in_octaves = [&](int octaves) -> CurvePass {
    return [segments = SegmentedCurve<3>(curve, octaves)](Floats samples)
               HWY_ATTR { map_samples(samples, segments.loaded_for_any()); };
  };
  switch (curve.shape) {
    case Curve::Shape::light_from_pq:  // Its root is half as steep.
      return [root = SegmentedCurve<3>({Curve::Shape::root_from_pq}, 8)](Floats samples) HWY_ATTR {
        map_samples(samples, Squared<decltype(root.loaded_for_any())>{root.loaded_for_any()});
      };
    case Curve::Shape::root_from_pq:
    case Curve::Shape::gamma_from_pq:
    case Curve::Shape::root_from_hlg:
      return in_octaves(8);
    case Curve::Shape::pq_from_root:
      return in_octaves(16);
    case Curve::Shape::hlg_from_root:  // This puts its joint between two segments.
      // Places start at 1/128 and end at 2, so a seventeenth of the way is the edge at 1/8.
      curve.top = 17 * std::numbers::inv_sqrt3_v<float> / 2;
      return in_octaves(8);
    case Curve::Shape::pq_from_light:
      return in_octaves(32);
    case Curve::Shape::power:  // A low power is steep at black.
      if (curve.exponent < 1 && curve.top > 32) break;
      return in_octaves(curve.exponent >= 0.8 && curve.top <= 2 ? 16 : 32);
    case Curve::Shape::root_from_sdr:  // These have a corner.
    case Curve::Shape::sdr_from_root:
      break;
  }
  return formula_pass(curve);
}

#else

inline CurvePass approximate_pass(const Curve& curve) { return formula_pass(curve); }

#endif

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
