// The steps of site_steps.h, in the widest vectors.
#if defined(HDRCAST_HIGHWAY_SITE_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#undef HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#else
#define HDRCAST_HIGHWAY_SITE_STEPS_INL_H
#endif

#include "core/pixel/highway/row_steps-inl.h"
#include "core/pixel/highway/word_tables-inl.h"
#include "core/pixel/site_steps.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE::site {

// A shift by a vector is one operation with AVX-512, and one by a number is two.
HWY_INLINE auto shifted_down(auto v, int bits) {
  if constexpr (HWY_TARGET > HWY_AVX3) {
    return hn::ShiftRightSame(v, bits);
  } else {
    return v >> hn::BitCast(hn::DFromV<decltype(v)>(), words(bits));
  }
}
HWY_INLINE Words shifted_up(Words v, int bits) { return v * words(1 << bits); }

HWY_INLINE Words load_luma(const std::int16_t* in, LumaWords coding) {
  return hn::BitCast(
      d16, hn::Min(shifted_down(load_unsigned(in), coding.shift), unsigned_words(coding.top)));
}

template <std::size_t rows>
HWY_INLINE void weigh_rows(std::int16_t* out, const SiteSearch search, std::size_t count) {
  for (std::size_t i = 0; i < count; i += word_lanes) {
    Words sum = words(0);
    HWY_UNROLL(3)
    for (std::size_t r = 0; r < rows; ++r) {
      sum = sum + load_luma(search.luma[r] + i, search.words) * words(search.weights[r]);
    }
    hn::Store(sum, d16, out + i);
  }
}

HWY_FLATTEN inline void find_sites(SourceSites sites, const Strip& strip,
                                   const SiteSearch& search) {
  const Strip s = strip;
  StripBuffer<std::int16_t, 3> buffer;
  std::int16_t* sums = &buffer[strip_granule];
  sums[-1] = static_cast<std::int16_t>(search.before);
  if (search.weights[2] == 0) {
    weigh_rows<2>(sums, search, 2 * s.size);
  } else {
    weigh_rows<3>(sums, search, 2 * s.size);
  }

  // The even lanes get the filter's result, and the odd ones are dropped.
  const auto smoothed = [other = search.cosited ? -1 : 0](const std::int16_t* at) HWY_ATTR {
    auto rest = hn::Zero(d32);
    auto sum = hn::Zero(d32);  // NEON would put a start value into other lanes.
    sum = hn::ReorderWidenMulAccumulate(d32, hn::Load(d16, at), words(1), sum, rest);
    sum = hn::ReorderWidenMulAccumulate(d32, hn::LoadU(d16, at + other), words(1), sum, rest);
    const auto rounded = hn::RearrangeToOddPlusEven(sum, rest) + hn::Set(d32, 2 * tap_unit);
    return hn::BitCast(d16, hn::ShiftRight<5>(rounded));
  };
  const auto weight_of = small_table(*search.detail_weights);
  const ChromaRows chroma = search.chroma;
  const int extra_bits = search.extra_bits;
  for (std::size_t i = 0; i < s.size; i += word_lanes) {
    const Words mean =
        hn::ConcatEven(d16, smoothed(sums + 2 * i + word_lanes), smoothed(sums + 2 * i));
    const Words cb = hn::Load(d16, chroma[0] + i);
    const Words cr = hn::Load(d16, chroma[1] + i);
    const Words larger = shifted_down(hn::Max(hn::Abs(cb), hn::Abs(cr)), extra_bits);
    const Words weighed = hn::Min(larger, words(sites::strongest_chroma)) *
                          weight_of(shifted_down(mean, 4 + extra_bits));
    const auto strength =
        hn::Min(hn::BitCast(du16, weighed), unsigned_words(sites::highest_strength));
    hn::Store(mean, d16, sites.mean + i);
    hn::Store(shifted_up(hn::BitCast(d16, strength), strength_bits - extra_bits), d16,
              sites.strength + i);
    hn::Store(mean, d16, s.y + i);
    hn::Store(hn::ShiftLeft<plan::chroma_fraction_bits>(cb), d16, s.cb + i);
    hn::Store(hn::ShiftLeft<plan::chroma_fraction_bits>(cr), d16, s.cr + i);
  }
}

HWY_FLATTEN inline void subtract_greys(std::int16_t* out, const std::int16_t* luma,
                                       const std::int16_t* mean, Greys greys, int count) {
  const auto means = [mean](int i) HWY_ATTR { return std::array{hn::Load(d16, mean + i)}; };
  with_words<1>({greys.data()}, count, means, [&](int i, std::array<Words, 1> grey) HWY_ATTR {
    hn::Store(hn::Load(d16, luma + i) - grey[0], d16, out + i);
  });
}

inline void round_chroma(std::int16_t* out, const std::int16_t* in, const Rounding& rounding,
                         CodeRange range, int count) {
  const Words offsets = hn::LoadDup128(d16, rounding.offsets.data());
  const int bits = rounding.bits;
  const Words middle = words(range.middle());
  for (int i = 0; i < count; i += word_lanes) {
    const Words code = shifted_down(hn::Load(d16, in + i) + offsets, bits) + middle;
    hn::StoreU(hn::Clamp(code, words(range.lowest), words(range.highest)), d16, out + i);
  }
}

// Gives the even pixels of a vector of sites, and the odd ones.
template <bool cosited>
HWY_INLINE std::array<Words, 2> find_detail(std::uint8_t* blocks, const PixelRow& row, int i) {
  const Words low = load_luma(row.luma + 2 * std::ptrdiff_t{i}, row.words);
  const Words high = load_luma(row.luma + 2 * std::ptrdiff_t{i} + word_lanes, row.words);
  const Words even = hn::ConcatEven(d16, high, low);
  const Words odd = hn::ConcatOdd(d16, high, low);
  const auto distance = [&](SourceSites sites) HWY_ATTR {
    const Words mean = hn::Load(d16, sites.mean + i);
    return hn::BitCast(du16, hn::Max(hn::Max(even, odd) - mean, mean - hn::Min(even, odd)));
  };
  const auto beside = [&](Words own, int site) HWY_ATTR {
    return hn::MulHigh(hn::BitCast(du16, hn::ShiftLeft<cosited ? 1 : 0>(
                                             hn::Abs(own - hn::LoadU(d16, row.near.mean + site)))),
                       load_unsigned(row.near.strength + site));
  };
  const auto own = distance(row.near);
  auto excess = hn::MulHigh(own + own, load_unsigned(row.near.strength + i)) |
                hn::MulHigh(distance(row.far) * unsigned_words(row.midway ? 2 : 1),
                            load_unsigned(row.far.strength + i)) |
                beside(odd, i + 1);
  if (!cosited) excess = excess | beside(even, i - 1);
  hn::StoreMaskBits(du16, excess != hn::Zero(du16), blocks + i / sites::block_sites);
  return {even, odd};
}

template <bool cosited>
HWY_INLINE void map_luma_of(std::uint8_t* blocks, const PixelRow row, const LumaMapping* mapping,
                            int count) {
  if (!mapping) {
    for (int i = 0; i < count; i += word_lanes) find_detail<cosited>(blocks, row, i);
    return;
  }
  const LumaMapping m = *mapping;
  const Words pattern = hn::LoadDup128(d16, m.rounding.offsets.data());
  const std::array rounding{hn::ConcatEven(d16, pattern, pattern),
                            hn::ConcatOdd(d16, pattern, pattern)};
  const auto towards = [](Words from, Words to, int eighths) HWY_ATTR {
    return from + hn::MulFixedPoint15(to - from, words(eighths << 12));
  };
  const auto blended = [&](int i) HWY_ATTR {
    return towards(hn::LoadU(d16, m.near + i), hn::LoadU(d16, m.far + i), m.far_weight);
  };
  const auto word = [&](Words grey, Words offset, Words threshold) HWY_ATTR {
    const Words lowest = hn::Min(grey, words(m.limits.lowest));
    const Words sum = hn::Clamp(grey + offset, lowest, words(m.limits.highest));
    return shifted_up(shifted_down(sum + threshold, m.rounding.bits), m.out_shift);
  };
  const auto codes_at = [&](int i) HWY_ATTR { return find_detail<cosited>(blocks, row, i); };
  with_words<1>({m.greys.data()}, count, codes_at, [&](int i, std::array<Words, 2> grey) HWY_ATTR {
    if (i % strip_granule == 0) m.ahead->fetch_bite();
    const Words here = blended(i);
    const Words even = cosited ? here : towards(here, blended(i - 1), 2);
    const Words odd = towards(here, blended(i + 1), cosited ? 4 : 2);
    store_pairs(word(grey[0], even, rounding[0]), word(grey[1], odd, rounding[1]),
                m.out + 2 * std::ptrdiff_t{i});
  });
}

HWY_FLATTEN inline void map_luma(std::uint8_t* blocks, const PixelRow& row,
                                 const LumaMapping* mapping, int count) {
  if (row.cosited) {
    map_luma_of<true>(blocks, row, mapping, count);
  } else {
    map_luma_of<false>(blocks, row, mapping, count);
  }
}

inline constexpr SiteSteps steps{find_sites, subtract_greys, round_chroma, map_luma};

}  // namespace hdrcast::pixel::HWY_NAMESPACE::site
HWY_AFTER_NAMESPACE();

#endif
