// Exact look-ups in tables of words.
#if defined(HDRCAST_HIGHWAY_WORD_TABLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_WORD_TABLES_INL_H
#undef HDRCAST_HIGHWAY_WORD_TABLES_INL_H
#else
#define HDRCAST_HIGHWAY_WORD_TABLES_INL_H
#endif

#include "core/pixel/highway/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

// Each has a multiple of 64 entries.
template <std::size_t count>
using WordTables = std::array<const std::int16_t*, count>;
using SmallTable = std::array<std::uint8_t, 64>;

#if HWY_TARGET <= HWY_AVX3

// Highway 1.0.3 has no look-up in two vectors.
HWY_INLINE Words pick_of_two(Words low, Words high, Words indices) {
  return Words{_mm512_permutex2var_epi16(low.raw, indices.raw, high.raw)};
}

HWY_INLINE int least_of(Words v) {
  const __m256i half =
      _mm256_min_epu16(hn::LowerHalf(v).raw, hn::UpperHalf(hn::Half<decltype(d16)>(), v).raw);
  const __m128i quarter =
      _mm_min_epu16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
  return _mm_extract_epi16(_mm_minpos_epu16(quarter), 0);
}

// A permutation looks up a page of 64 entries. Neighbours have much the same luma, so a few vectors
// need only a few pages.
template <std::size_t length, std::size_t count>
HWY_INLINE void with_words_at(int start, WordTables<count> tables, const auto& codes_at,
                              const auto& use) {
  constexpr int page_size = 2 * word_lanes;
  constexpr std::size_t rows = std::tuple_size_v<decltype(codes_at(0))>;
  std::array<std::array<Words, rows>, length> codes;
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < length; ++i) codes[i] = codes_at(start + i * word_lanes);
  const auto for_each = [](const auto& visit) HWY_ATTR {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < length * rows; ++i) visit(i / rows, i % rows);
  };
  Words lowest = codes[0][0];
  Words highest = lowest;
  for_each([&](std::size_t i, std::size_t r) HWY_ATTR {
    lowest = hn::Min(lowest, codes[i][r]);
    highest = hn::Max(highest, codes[i][r]);
  });
  const int last = 0xFFFF - least_of(hn::Not(highest));

  std::array<std::array<Words, rows * count>, length> found{};
  for (int page = least_of(lowest) & -page_size; page <= last; page += page_size) {
    HWY_UNROLL(2)
    for (std::size_t t = 0; t < count; ++t) {
      const Words low = hn::LoadU(d16, tables[t] + page);
      const Words high = hn::LoadU(d16, tables[t] + page + word_lanes);
      for_each([&](std::size_t i, std::size_t r) HWY_ATTR {
        Words& entry = found[i][t * rows + r];
        entry =
            hn::IfThenElse(codes[i][r] < words(page), entry, pick_of_two(low, high, codes[i][r]));
      });
    }
  }
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < length; ++i) use(start + i * word_lanes, found[i]);
}

// For each vector of so many samples, codes_at(i) gives an array of vectors, and use(i, entries)
// gets their entries, table by table.
template <std::size_t count>
HWY_INLINE void with_words(WordTables<count> tables, int size, const auto& codes_at,
                           const auto& use) {
  constexpr int length = 8 / (count * std::tuple_size_v<decltype(codes_at(0))>);
  int i = 0;
  for (; i + length * word_lanes <= size; i += length * word_lanes) {
    with_words_at<length>(i, tables, codes_at, use);
  }
  for (; i < size; i += word_lanes) with_words_at<1>(i, tables, codes_at, use);
}

// Gives a function from indices to entries.
HWY_INLINE auto small_table(const SmallTable& table) {
  constexpr hn::Rebind<std::uint8_t, decltype(d16)> bytes;
  return [low = hn::PromoteTo(d16, hn::LoadU(bytes, table.data())),
          high = hn::PromoteTo(d16, hn::LoadU(bytes, table.data() + word_lanes))](Words indices)
             HWY_ATTR { return pick_of_two(low, high, indices); };
}

HWY_INLINE void store_pairs(Words even, Words odd, std::int16_t* out) {
  HWY_ALIGN static constexpr auto turns = [] {
    std::array<std::int16_t, 2 * word_lanes> lanes{};
    for (int i = 0; i < 2 * word_lanes; ++i)
      lanes[i] = static_cast<std::int16_t>(i / 2 + i % 2 * word_lanes);
    return lanes;
  }();
  for (const int half : {0, word_lanes}) {
    hn::StoreU(pick_of_two(even, odd, hn::Load(d16, &turns[half])), d16, out + half);
  }
}

#else

template <std::size_t count>
HWY_INLINE void with_words(WordTables<count> tables, int size, const auto& codes_at,
                           const auto& use) {
  static_assert(count == 1, "With more, a table of whole entries is faster");
  constexpr std::size_t rows = std::tuple_size_v<decltype(codes_at(0))>;
  for (int start = 0; start < size; start += strip_capacity) {
    const int part = std::min<int>(strip_capacity, size - start);
    StripBuffer<std::int16_t, rows> codes;
    StripBuffer<std::int16_t, rows> found;
    for (int i = 0; i < part; i += word_lanes) {
      const auto vectors = codes_at(start + i);
      for (std::size_t r = 0; r < rows; ++r) {
        hn::Store(vectors[r], d16, &codes[i * rows + r * word_lanes]);
      }
    }
    // A store for each entry would be the limit, so four go together.
    const auto find = [&, table = reinterpret_cast<const std::uint16_t*>(tables[0])](
                          std::size_t at) HWY_ATTR {
      std::uint64_t four = 0;
      for_each_index(&codes[at * rows], rows * word_lanes, [&](std::size_t i, std::size_t code) {
        four = (i % 4 == 0 ? 0 : four) | std::uint64_t{table[code]} << 16 * (i % 4);
        if (i % 4 == 3) std::memcpy(&found[at * rows + i - 3], &four, sizeof four);
      });
    };
    find_then_use(part, find, [&](std::size_t at) HWY_ATTR {
      std::array<Words, rows> entries;
      for (std::size_t r = 0; r < rows; ++r) {
        entries[r] = hn::Load(d16, &found[at * rows + r * word_lanes]);
      }
      use(start + at, entries);
    });
  }
}

HWY_INLINE auto small_table(const SmallTable& table) {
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

HWY_INLINE void store_pairs(Words even, Words odd, std::int16_t* out) {
  hn::StoreInterleaved2(even, odd, d16, out);
}

#endif

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
