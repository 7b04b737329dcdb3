// Building blocks that the Highway kernels share. Like every -inl.h file, this is compiled once for
// each vector target.
#if defined(HDRCAST_HIGHWAY_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_BLOCKS_INL_H
#undef HDRCAST_HIGHWAY_BLOCKS_INL_H
#else
#define HDRCAST_HIGHWAY_BLOCKS_INL_H
#endif

#include <hwy/highway.h>

#include "core/pixel/look_up.h"
#include "core/pixel/passes.h"
#include "core/pixel/prefetcher.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<std::int16_t, strip_granule> d16;
inline constexpr hn::RebindToUnsigned<decltype(d16)> du16;
inline constexpr hn::Repartition<float, decltype(d16)> df;
inline constexpr hn::RebindToSigned<decltype(df)> d32;
using Words = hn::Vec<decltype(d16)>;
using Reals = hn::Vec<decltype(df)>;

HWY_INLINE Words words(int value) { return hn::Set(d16, static_cast<std::int16_t>(value)); }
HWY_INLINE Reals reals(float value) { return hn::Set(df, value); }

// Adding this leaves a small number's nearest integer in the low bits of the sum. That is one
// operation, where NearestInt() takes five.
inline constexpr float rounder = 0x1.8p23F;

inline constexpr int word_lanes = hn::MaxLanes(d16);
inline constexpr int real_lanes = hn::MaxLanes(df);
inline constexpr int mantissa_bits = 23;

// For a bound that is not negative, floats are in the order of their bits. AMD's AVX2 processors
// have twice as many units for that comparison, which leaves the others to multiply.
HWY_INLINE Reals at_least(Reals x, Reals bound) {
  if constexpr (HWY_TARGET != HWY_AVX2) return hn::Max(x, bound);
  return hn::BitCast(df, hn::Max(hn::BitCast(d32, x), hn::BitCast(d32, bound)));
}
HWY_INLINE Reals at_most(Reals x, Reals bound) {
  if constexpr (HWY_TARGET != HWY_AVX2) return hn::Min(x, bound);
  return hn::BitCast(df, hn::Min(hn::BitCast(d32, x), hn::BitCast(d32, bound)));
}
HWY_INLINE Reals at_least(Reals x, float bound) { return at_least(x, reals(bound)); }
HWY_INLINE Reals at_most(Reals x, float bound) { return at_most(x, reals(bound)); }
HWY_INLINE Reals between(Reals x, float low, float high) { return at_most(at_least(x, low), high); }

// Of a number above 0. An AVX-512 estimate is so good that one of Newton's steps finishes it, in a
// fifth of the divider's time.
HWY_INLINE Reals square_root(Reals x) {
  if constexpr (HWY_TARGET > HWY_AVX3) return hn::Sqrt(x);
  const Reals inverse = hn::ApproximateReciprocalSqrt(x);
  const Reals root = x * inverse;
  return hn::MulAdd(hn::NegMulAdd(root, root, x), inverse * reals(0.5F), root);
}

// Within 4 parts in 10 000. The estimate of Arm's processors is too coarse for that.
HWY_INLINE Reals rough_square_root(Reals x) {
  return HWY_ARCH_X86 ? x * hn::ApproximateReciprocalSqrt(x) : hn::Sqrt(x);
}

// As square_root(), for a divisor above 0.
HWY_INLINE Reals quotient(Reals x, Reals divisor) {
  if constexpr (HWY_TARGET > HWY_AVX3) return x / divisor;
  const Reals inverse = hn::ApproximateReciprocal(divisor);
  const Reals estimate = x * inverse;
  return hn::MulAdd(hn::NegMulAdd(estimate, divisor, x), inverse, estimate);
}

// Goes through a strip by vectors of words, and finds each one's table entries a little before it
// uses them. The scalar loads then run beside the vector arithmetic, and their stores have landed
// before a vector load wants them.
HWY_INLINE void find_then_use(std::size_t size, const auto& find, const auto& use) {
  constexpr std::size_t lead = 64;
  for (std::size_t i = 0; i < std::min(size, lead); i += word_lanes) find(i);
  for (std::size_t i = 0; i < size; i += word_lanes) {
    if (i + lead < size) find(i + lead);
    use(i);
  }
}

HWY_INLINE void fetch_ahead(const Strip& strip, std::size_t i) {
  if (strip.ahead && i % strip_granule == 0) strip.ahead->fetch_bite();
}

// Four floats for each pixel, from its index on. The pixels go to the four vectors in turn.
template <class D>
HWY_INLINE std::array<hn::Vec<D>, 4> load_blocks(D d, const auto* table, const auto* indices) {
  std::array<hn::Vec<D>, 4> blocks;
  if constexpr (hn::MaxLanes(D()) == 4) {
    for_each_index(indices, blocks.size(), [&](std::size_t i, std::size_t index) HWY_ATTR {
      blocks[i] = hn::LoadU(d, reinterpret_cast<const float*>(table + index));
    });
  } else {
    constexpr hn::Half<D> half;
    const auto low = load_blocks(half, table, indices);
    const auto high = load_blocks(half, table, indices + hn::MaxLanes(half));
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < blocks.size(); ++i) blocks[i] = hn::Combine(d, high[i], low[i]);
  }
  return blocks;
}

// The four words of 32 bits from each pixel's index on, a vector of each. Loading straight into
// vectors is faster than a gather, or than a detour through memory.
HWY_INLINE std::array<Reals, 4> look_up_four(const auto* table, const auto* indices) {
  const auto [a, b, c, d] = load_blocks(df, table, indices);
  const std::array here{hn::InterleaveLower(df, a, c), hn::InterleaveLower(df, b, d)};
  const std::array next{hn::InterleaveUpper(df, a, c), hn::InterleaveUpper(df, b, d)};
  return {hn::InterleaveLower(df, here[0], here[1]), hn::InterleaveUpper(df, here[0], here[1]),
          hn::InterleaveLower(df, next[0], next[1]), hn::InterleaveUpper(df, next[0], next[1])};
}

// From a table of pairs of floats: the pair at each pixel's index, and the pair after it.
template <class Pair>
HWY_INLINE std::array<Reals, 4> look_up_pairs(const Pair* table, const std::int16_t* indices) {
  static_assert(sizeof(Pair) == 2 * sizeof(float));
  return look_up_four(table, indices);
}

// TS 103 433-1 eq. 26 and 27, as plan::reconstruct() rounds them. The sum has 17 fractional
// bits, so its upper word, with the carry from the lower, is enough.
HWY_INLINE void inject_chroma(const Strip strip, std::array<int, 2> injection,
                              std::int16_t* HWY_RESTRICT indices) {
  const Words mu0 = words(injection[0]);
  const Words mu1 = words(injection[1]);
  const auto store_index = [&](std::size_t i, Words high) HWY_ATTR {
    const auto doubled = hn::BitCast(du16, hn::Max(high, words(0)));
    const Words injected = hn::BitCast(d16, hn::AverageRound(doubled, hn::Zero(du16)));
    const Words index = hn::Min(hn::Load(d16, strip.y + i) + injected, words(1023));
    hn::Store(index, d16, indices + i);
  };
  if (injection[0] == 0) {  // As C.2.3 and Annex F have it.
    for (std::size_t i = 0; i < strip.size; i += hn::Lanes(d16)) {
      store_index(i, hn::MulHigh(hn::Load(d16, strip.cr + i), mu1));
    }
    return;
  }
  for (std::size_t i = 0; i < strip.size; i += hn::Lanes(d16)) {
    const Words u = hn::Load(d16, strip.cb + i);
    const Words v = hn::Load(d16, strip.cr + i);
    const auto low = hn::BitCast(du16, u * mu0);
    const auto carry = hn::VecFromMask(du16, low + hn::BitCast(du16, v * mu1) < low);
    store_index(i, hn::MulHigh(u, mu0) + hn::MulHigh(v, mu1) - hn::BitCast(d16, carry));
  }
}

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
