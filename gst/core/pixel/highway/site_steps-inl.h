// The steps of site_steps.h, in the widest vectors.
#if defined(HDRCAST_HIGHWAY_SITE_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#undef HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#else
#define HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#endif

#include "core/pixel/highway/greys-inl.h"
#include "core/pixel/highway/row_steps-inl.h"
#include "core/pixel/site_steps.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE::site {

inline void split_luma(Pairs out, const std::int16_t* in, int top, int pairs) {
  const auto limited = [&](std::ptrdiff_t at) HWY_ATTR {
    return hn::BitCast(d16, hn::Min(load_unsigned(in + at), unsigned_words(top)));
  };
  std::ptrdiff_t i = 0;
  for (; i + word_lanes <= pairs; i += word_lanes) {
    const Words low = limited(2 * i);
    const Words high = limited(2 * i + word_lanes);
    hn::Store(hn::ConcatEven(d16, high, low), d16, out.even + i);
    hn::Store(hn::ConcatOdd(d16, high, low), d16, out.odd + i);
  }
  orc_site_steps().split_luma({out.even + i, out.odd + i}, in + 2 * i, top,
                              pairs - static_cast<int>(i));
}

template <std::size_t rows>
HWY_INLINE void find_sites_in(SourceSites sites, const LumaFilter luma, ChromaRows chroma,
                              const DetailWeights& weights, int extra_bits, int count) {
  const std::ptrdiff_t other = luma.cosited ? -1 : 0;
  const auto weight_of = small_table(weights);
  for (int i = 0; i < count; i += word_lanes) {
    auto sum = unsigned_words(2);
    HWY_UNROLL(3)
    for (std::size_t r = 0; r < rows; ++r) {
      const auto [even, odd] = luma.rows[r];
      const auto middle = load_unsigned(even + i);
      const auto sides = load_unsigned(odd + i) + load_unsigned(odd + i + other);
      sum = sum + hn::MulHigh(middle + middle + sides, unsigned_words(luma.weights[r] << 13));
    }
    const Words mean = hn::BitCast(d16, hn::ShiftRight<2>(sum));
    hn::Store(mean, d16, sites.mean + i);
    const Words larger =
        hn::Max(hn::Abs(hn::Load(d16, chroma[0] + i)), hn::Abs(hn::Load(d16, chroma[1] + i)));
    const Words weighed =
        hn::Min(hn::ShiftRightSame(larger, extra_bits), words(sites::strongest_chroma)) *
        weight_of(hn::ShiftRightSame(mean, 4 + extra_bits));
    const auto strength =
        hn::Min(hn::BitCast(du16, weighed), unsigned_words(sites::highest_strength));
    hn::Store(hn::BitCast(d16, hn::ShiftLeftSame(strength, strength_bits - extra_bits)), d16,
              sites.strength + i);
  }
}

HWY_FLATTEN inline void find_sites(SourceSites sites, const LumaFilter& luma, ChromaRows chroma,
                       const DetailWeights& weights, int extra_bits, int count) {
  if (luma.weights[2] == 0) {
    find_sites_in<2>(sites, luma, chroma, weights, extra_bits, count);
  } else {
    find_sites_in<3>(sites, luma, chroma, weights, extra_bits, count);
  }
}

inline void sharpen(std::int16_t* out, ThreeRows<std::int16_t> in, CodeRange range, int count) {
  const auto [above, row, below] = in;
  for (int i = 0; i < count; i += word_lanes) {
    const Words here = hn::Load(d16, row + i);
    const Words around = hn::Load(d16, above + i) + hn::Load(d16, below + i) +
                         hn::LoadU(d16, row + i - 1) + hn::LoadU(d16, row + i + 1);
    const Words sharp = here + hn::MulFixedPoint15(hn::ShiftLeft<2>(here) - around, words(1 << 12));
    hn::Store(hn::Clamp(sharp, words(range.lowest), words(range.highest)), d16, out + i);
  }
}

HWY_FLATTEN inline void subtract_greys(std::int16_t* out, const std::int16_t* luma,
                                       const std::int16_t* mean, Greys greys, int count) {
  with_greys<1>(greys, {mean}, count, [&](int i, std::array<Words, 1> grey) HWY_ATTR {
    hn::Store(hn::Load(d16, luma + i) - grey[0], d16, out + i);
  });
}

inline void round_chroma(std::int16_t* out, const std::int16_t* in, const Rounding& rounding,
                         CodeRange range, int count) {
  const Words offsets = hn::LoadDup128(d16, rounding.offsets.data());
  const int bits = rounding.bits;
  const Words middle = words(range.middle());
  for (int i = 0; i < count; i += word_lanes) {
    const Words code = hn::ShiftRightSame(hn::Load(d16, in + i) + offsets, bits) + middle;
    hn::Store(hn::Clamp(code, words(range.lowest), words(range.highest)), d16, out + i);
  }
}

inline void find_detail(std::uint8_t* blocks, Pairs luma, SourceSites near, SourceSites far, bool cosited, int count) {
  for (int i = 0; i < count; i += word_lanes) {
    const Words even = hn::Load(d16, luma.even + i);
    const Words odd = hn::Load(d16, luma.odd + i);
    const auto distance = [&](const SourceSites& sites) HWY_ATTR {
      const Words mean = hn::Load(d16, sites.mean + i);
      return hn::BitCast(du16, hn::Max(hn::Max(even, odd) - mean, mean - hn::Min(even, odd)));
    };
    const auto beside = [&](Words own, int site) HWY_ATTR {
      return hn::MulHigh(hn::BitCast(du16, hn::Abs(own - hn::LoadU(d16, near.mean + site))),
                         load_unsigned(near.strength + site));
    };
    auto excess = hn::MulHigh(hn::ShiftLeft<1>(distance(near)), load_unsigned(near.strength + i)) |
        hn::MulHigh(distance(far), load_unsigned(far.strength + i)) | beside(odd, i + 1);
    if (!cosited) excess = excess | beside(even, i - 1);
    hn::StoreMaskBits(du16, excess != hn::Zero(du16), blocks + i / 8);
  }
}

template <bool cosited>
HWY_INLINE void map_luma_of(std::int16_t* out, Pairs luma, const LumaMapping m, int count,
                            Prefetcher& ahead) {
  // The offsets of the even pixels, and of the odd.
  const Words pattern = hn::LoadDup128(d16, m.rounding.offsets.data());
  const std::array offsets{hn::ConcatEven(d16, pattern, pattern),
                           hn::ConcatOdd(d16, pattern, pattern)};
  const auto towards = [](Words from, Words to, int eighths) HWY_ATTR {
    return from + hn::MulFixedPoint15(to - from, words(eighths << 12));
  };
  const auto blended = [&](int i) HWY_ATTR {
    return towards(hn::LoadU(d16, m.near + i), hn::LoadU(d16, m.far + i), m.far_weight);
  };
  const auto code = [&](Words grey, Words offset, Words rounding) HWY_ATTR {
    const Words lowest = hn::Min(grey, words(m.limits.lowest));
    const Words sum = hn::Clamp(grey + offset, lowest, words(m.limits.highest));
    return hn::ShiftRightSame(sum + rounding, m.rounding.bits);
  };
  with_greys<2>(m.greys, {luma.even, luma.odd}, count,
                [&](int i, std::array<Words, 2> grey) HWY_ATTR {
    if (i % strip_granule == 0) ahead.fetch(2);
    const Words here = blended(i);
    const Words even = cosited ? here : towards(here, blended(i - 1), 2);
    const Words odd = towards(here, blended(i + 1), cosited ? 4 : 2);
    store_pairs(code(grey[0], even, offsets[0]), code(grey[1], odd, offsets[1]), out + 2 * i);
  });
}

HWY_FLATTEN inline void map_luma(std::int16_t* out, Pairs luma, const LumaMapping& mapping,
                                 int count, Prefetcher& ahead) {
  if (mapping.widening.before == 0) {
    map_luma_of<true>(out, luma, mapping, count, ahead);
  } else {
    map_luma_of<false>(out, luma, mapping, count, ahead);
  }
}

inline constexpr SiteSteps steps{split_luma,   find_sites, sharpen, subtract_greys,
                                 round_chroma, find_detail, map_luma};

}  // namespace hdrcast::pixel::HWY_NAMESPACE::site
HWY_AFTER_NAMESPACE();

#endif
