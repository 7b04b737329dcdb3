// The look-ups of the site steps.
#if defined(HDRCAST_HIGHWAY_GREYS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_GREYS_INL_H
#undef HDRCAST_HIGHWAY_GREYS_INL_H
#else
#define HDRCAST_HIGHWAY_GREYS_INL_H
#endif

#include "core/pixel/highway/blocks-inl.h"
#include "core/pixel/site_steps.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

template <std::size_t rows>
using CodeRows = std::array<const std::int16_t*, rows>;

#if HWY_TARGET <= HWY_AVX3

// A permutation looks up a page of 64 entries. Neighbours have much the same luma, so a few vectors
// need only a few pages.
template <std::size_t rows, std::size_t length>
HWY_INLINE void with_greys_at(int start, Greys greys, CodeRows<rows> codes, const auto& use) {
  constexpr int page_size = 2 * word_lanes;
  std::array<std::array<Words, rows>, length> indices;
  const auto for_each = [](const auto& visit) HWY_ATTR {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < length * rows; ++i) visit(i / rows, i % rows);
  };
  Words lowest = hn::Load(d16, codes[0] + start);
  Words highest = lowest;
  for_each([&](std::size_t i, std::size_t r) HWY_ATTR {
    indices[i][r] = hn::Load(d16, codes[r] + start + i * word_lanes);
    lowest = hn::Min(lowest, indices[i][r]);
    highest = hn::Max(highest, indices[i][r]);
  });
  const auto least = [](Words v) HWY_ATTR {
    const __m256i half = _mm256_min_epu16(_mm512_castsi512_si256(v.raw), hn::UpperHalf(hn::Half<decltype(d16)>(), v).raw);
    const __m128i quarter = _mm_min_epu16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
    return _mm_extract_epi16(_mm_minpos_epu16(quarter), 0);
  };
  const int last = 0xFFFF - least(hn::Not(highest));

  auto found = indices;
  for (int page = least(lowest) & -page_size; page <= last; page += page_size) {
    const Words low = hn::Load(d16, &greys[page]);
    const Words high = hn::Load(d16, &greys[page + word_lanes]);
    const Words first = words(page);
    for_each([&](std::size_t i, std::size_t r) HWY_ATTR {
      const __m512i index = indices[i][r].raw;
      found[i][r].raw = _mm512_mask_mov_epi16(found[i][r].raw, _mm512_cmpge_epi16_mask(index, first.raw), _mm512_permutex2var_epi16(low.raw, index, high.raw));
    });
  }
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < length; ++i) use(start + i * word_lanes, found[i]);
}

// Calls use(i, greys) for each vector, with those of each row.
template <std::size_t rows>
HWY_INLINE void with_greys(Greys greys, CodeRows<rows> codes, int count, const auto& use) {
  constexpr int length = 8 / rows;
  int i = 0;
  for (; i + length * word_lanes <= count; i += length * word_lanes) {
    with_greys_at<rows, length>(i, greys, codes, use);
  }
  for (; i < count; i += word_lanes) with_greys_at<rows, 1>(i, greys, codes, use);
}

// Gives a function from indices to entries.
HWY_INLINE auto small_table(const DetailWeights& table) {
  constexpr hn::Rebind<std::uint8_t, decltype(d16)> bytes;
  return [low = hn::PromoteTo(d16, hn::LoadU(bytes, table.data())),
          high = hn::PromoteTo(d16, hn::LoadU(bytes, table.data() + word_lanes))](Words indices)
             HWY_ATTR { return Words{_mm512_permutex2var_epi16(low.raw, indices.raw, high.raw)}; };
}

#else

HWY_INLINE auto small_table(const DetailWeights& table) {
  constexpr hn::Repartition<std::uint8_t, decltype(d16)> d8;
  const auto part = [&](int first) HWY_ATTR { return hn::LoadDup128(d8, &table[first]); };
  return [d8, parts = std::array{part(0), part(16), part(32), part(48)}](Words indices) HWY_ATTR {
    // A shuffle gives 0 for a byte whose top bit is set.
    const auto bytes = hn::BitCast(d8, (indices & words(15)) | words(0x8000));
    const auto entries = [&](int i) HWY_ATTR {
      return hn::BitCast(d16, hn::TableLookupBytesOr0(parts[i], bytes));
    };
    const auto odd_part = hn::TestBit(indices, words(16));
    return hn::IfThenElse(indices > words(31), hn::IfThenElse(odd_part, entries(3), entries(2)),
                          hn::IfThenElse(odd_part, entries(1), entries(0)));
  };
}

template <std::size_t rows>
HWY_INLINE void with_greys(Greys greys, CodeRows<rows> codes, int count, const auto& use) {
  for (int start = 0; start < count; start += strip_capacity) {
    const int size = std::min<int>(strip_capacity, count - start);
    std::array<StripBuffer<std::int16_t>, rows> found;
    const auto find = [&, table = greys.data()](std::size_t at) HWY_ATTR {
      for (std::size_t r = 0; r < rows; ++r) {
        for_each_index(codes[r] + start + at, word_lanes,
                       [table, out = &found[r][at]](std::size_t i, std::size_t code) { out[i] = table[code]; });
      }
    };
    find_then_use(size, find, [&](std::size_t at) HWY_ATTR {
      std::array<Words, rows> vectors;
      for (std::size_t r = 0; r < rows; ++r) vectors[r] = hn::Load(d16, &found[r][at]);
      use(start + at, vectors);
    });
  }
}

#endif

HWY_INLINE void store_pairs(Words even, Words odd, std::int16_t* out) {
  hn::StoreInterleaved2(even, odd, d16, out);
}

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
