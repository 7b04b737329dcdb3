// The 16-bit kernels that fixed_plan.h describes.
#if defined(HDRCAST_HIGHWAY_FIXED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HDRCAST_HIGHWAY_FIXED_INL_H
#undef HDRCAST_HIGHWAY_FIXED_INL_H
#else
#define HDRCAST_HIGHWAY_FIXED_INL_H
#endif

#include "core/pixel/fixed_plan.h"
#include "core/pixel/highway/cubics.h"
#include "core/pixel/highway/word_tables-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hdrcast::pixel::HWY_NAMESPACE {

// The rounding Q15 multiply. No constant is -32768, whose square differs between processors.
HWY_INLINE Words times(Words a, Words b) { return hn::MulFixedPoint15(a, b); }
HWY_INLINE Words times(Words a, int b) { return times(a, words(b)); }

class CubicCurve {
 public:
  HWY_INLINE explicit CubicCurve(const fixed::Cubics& c)
      : fine_(hn::LoadDup128(d8, c.fine.data())),
        coarse_(hn::LoadDup128(d8, c.coarse.data())),
        stretch_(hn::LoadDup128(d16, c.stretch.data())),
        terms_{hn::LoadDup128(d16, c.terms[0].data()), hn::LoadDup128(d16, c.terms[1].data()),
               hn::LoadDup128(d16, c.terms[2].data()), hn::LoadDup128(d16, c.terms[3].data())} {}

  // A negative x gives 0: its shuffles find nothing, so `word` is out of range in turn.
  HWY_INLINE Words operator()(Words x) const {
    // A fine index above 15 reads as some lower entry or as 0, and loses to the coarse one.
    const auto fine = hn::TableLookupBytesOr0(fine_, hn::BitCast(d8, hn::ShiftRight<8>(x)));
    const auto coarse = hn::TableLookupBytesOr0(coarse_, hn::BitCast(d8, hn::ShiftRight<12>(x)));
    const Words segment = hn::BitCast(d16, hn::Max(fine, coarse));
    const Words word =
        (segment | hn::ShiftLeft<8>(segment)) ^ words(0x0101 * fixed::Cubics::in_range + 0x0100);
    const Words t = x * pick(stretch_, word);
    Words sum = times(pick(terms_[3], word), t) + pick(terms_[2], word);
    sum = times(sum, t) + pick(terms_[1], word);
    return hn::SaturatedAdd(times(sum, t), pick(terms_[0], word));
  }

 private:
  static constexpr hn::Repartition<std::uint8_t, decltype(d16)> d8{};

  static HWY_INLINE Words pick(Words table, Words word) {
    return hn::TableLookupBytesOr0(table, word);
  }

  hn::Vec<decltype(d8)> fine_;
  hn::Vec<decltype(d8)> coarse_;
  Words stretch_;
  std::array<Words, 4> terms_;
};

using WordRgb = std::array<StripBuffer<std::int16_t>, 3>;

HWY_INLINE Words load(const StripBuffer<std::int16_t>& buffer, std::size_t i) {
  return hn::Load(d16, buffer.data() + i);
}
HWY_INLINE void store(Words v, StripBuffer<std::int16_t>& buffer, std::size_t i) {
  hn::Store(v, d16, buffer.data() + i);
}
HWY_INLINE Words positive(Words v) { return hn::Max(v, words(0)); }

// Calls use(i, first, second) for each vector of a strip, with the two words of its entries.
template <class Entry>
HWY_INLINE void with_entries(const Entry* table, const std::int16_t* indices, std::size_t size,
                             const auto& use) {
  // The entries of the even pixels fill one vector, and those of the odd ones the next.
  StripBuffer<std::int16_t, 2> found;
  const auto find = [&](std::size_t start) HWY_ATTR {
    for_each_index(indices + start, word_lanes,
                   [table, out = &found[2 * start]](std::size_t i, std::size_t index) {
                     std::memcpy(out + i % 2 * (word_lanes - 1) + i, table + index, sizeof(Entry));
                   });
  };
  find_then_use(size, find, [&](std::size_t i) HWY_ATTR {
    const std::int16_t* even = &found[2 * i];
    const std::int16_t* odd = even + word_lanes;
    use(i, hn::OddEven(hn::LoadU(d16, odd - 1), hn::Load(d16, even)),
        hn::OddEven(hn::Load(d16, odd), hn::LoadU(d16, even + 1)));
  });
}

// From R'G'B' to the strip's output, with a function that may change chroma.
HWY_INLINE void encode(const std::array<Words, 3>& rgb, const fixed::Encoding& e,
                       const Strip& strip, std::size_t i, const auto& adjusted) {
  const auto [r, g, b] = rgb;
  const Words y = hn::SaturatedAdd(g, times(r - g, e.red_weight) + times(b - g, e.blue_weight));
  hn::Store(times(y, e.luma_span) + words(e.black), d16, strip.y + i);
  hn::Store(times(adjusted(b - y), e.cb_scale), d16, strip.cb + i);
  hn::Store(times(adjusted(r - y), e.cr_scale), d16, strip.cr + i);
}

class FixedReconstruction {
 public:
  explicit FixedReconstruction(fixed::Reconstruction plan) : plan_(std::move(plan)) {
#if HWY_TARGET <= HWY_AVX3
    for (std::size_t i = 0; i < plan_.table.size(); ++i) {
      columns_[0][i] = plan_.table[i].luminance;
      columns_[1][i] = plan_.table[i].chroma_gain;
    }
#endif
  }

  HWY_FLATTEN void operator()(const Strip& strip) const {
    const Strip s = strip;
    StripBuffer<std::int16_t> indices;
    inject_chroma(s, plan_.injection, indices.data());

    const CubicCurve to_pq(fixed::pq_from_gamma_cubics());
    const auto m = plan_.matrix;
    const fixed::Encoding encoding = plan_.encoding;
    WordRgb rgb;
    const auto rebuild = [&](std::size_t i, Words luminance, Words gain) HWY_ATTR {
      const auto component = [&](Words d) HWY_ATTR {
        const Words term = times(gain, d);
        return hn::SaturatedAdd(hn::SaturatedAdd(luminance, term), term);
      };
      const Words u = hn::ShiftLeft<3>(hn::Load(d16, s.cb + i));
      const Words v = hn::ShiftLeft<3>(hn::Load(d16, s.cr + i));
      store(component(times(v, m[0])), rgb[0], i);
      store(component(times(u, m[1]) + times(v, m[2])), rgb[1], i);
      store(component(times(u, m[3])), rgb[2], i);
    };
#if HWY_TARGET <= HWY_AVX3
    with_words<2>(
        {columns_[0].data(), columns_[1].data()}, static_cast<int>(s.size),
        [&](int i) HWY_ATTR { return std::array{load(indices, i)}; },
        [&](int i, std::array<Words, 2> entries) HWY_ATTR { rebuild(i, entries[0], entries[1]); });
#else
    with_entries(plan_.table.data(), indices.data(), s.size, rebuild);
#endif

    // In loops of their own, the processor overlaps these long chains.
    for (std::size_t i = 0; i < s.size; i += hn::Lanes(d16)) {
      fetch_ahead(s, i);
      HWY_UNROLL(3)
      for (StripBuffer<std::int16_t>& component : rgb)
        store(to_pq(load(component, i)), component, i);
    }
    for (std::size_t i = 0; i < s.size; i += hn::Lanes(d16)) {
      encode({load(rgb[0], i), load(rgb[1], i), load(rgb[2], i)}, encoding, s, i,
             [](Words chroma) HWY_ATTR { return chroma; });
    }
  }

 private:
  fixed::Reconstruction plan_;
#if HWY_TARGET <= HWY_AVX3
  std::array<std::array<std::int16_t, plan::Reconstruction::table_size>, 2> columns_{};
#endif
};

class FixedToneMap {
 public:
  explicit FixedToneMap(fixed::ToneMap plan) : plan_(std::move(plan)) {}

  HWY_FLATTEN void operator()(const Strip& strip) const {
    WordRgb rgb;
    StripBuffer<std::int16_t> indices;
    decode(strip, rgb, indices);

    StripBuffer<std::int16_t> saturations;
    const CubicCurve to_gamma(fixed::gamma_from_pq_cubics());
    const Strip s = strip;
    const auto scale = [&](std::size_t i, Words gain, Words saturation) HWY_ATTR {
      store(saturation, saturations, i);
      HWY_UNROLL(3)
      for (StripBuffer<std::int16_t>& component : rgb) {
        const Words x = to_gamma(load(component, i));
        store(hn::SaturatedAdd(x, times(x, gain)), component, i);
      }
    };
    with_entries(plan_.table.data(), indices.data(), s.size, scale);

    const CubicCurve to_pq(fixed::pq_from_gamma_cubics());
    const fixed::Encoding encoding = plan_.encoding;
    for (std::size_t i = 0; i < s.size; i += hn::Lanes(d16)) {
      fetch_ahead(s, i);
      encode({to_pq(load(rgb[0], i)), to_pq(load(rgb[1], i)), to_pq(load(rgb[2], i))}, encoding, s,
             i, [&](Words chroma) HWY_ATTR { return times(chroma, load(saturations, i)); });
    }
  }

 private:
  HWY_INLINE void decode(const Strip strip, WordRgb& rgb,
                         StripBuffer<std::int16_t>& indices) const {
    const auto m = plan_.matrix;
    const Words black = words(plan_.black);
    const Words luma_scale = words(plan_.luma_scale);
    for (std::size_t i = 0; i < strip.size; i += hn::Lanes(d16)) {
      const Words y = times(hn::ShiftLeft<5>(hn::Load(d16, strip.y + i) - black), luma_scale);
      const Words cb = hn::ShiftLeft<3>(hn::Load(d16, strip.cb + i));
      const Words cr = hn::ShiftLeft<3>(hn::Load(d16, strip.cr + i));
      const Words r = doubled(hn::SaturatedAdd(y, times(cr, m[0])));
      const Words g = doubled(hn::SaturatedAdd(y, times(cb, m[1]) + times(cr, m[2])));
      const Words b = doubled(hn::SaturatedAdd(y, times(cb, m[3])));
      store(r, rgb[0], i);
      store(g, rgb[1], i);
      store(b, rgb[2], i);
      const Words largest = positive(hn::Max(hn::Max(r, g), b));
      store(hn::ShiftRight<15 - fixed::ToneMap::index_bits>(largest), indices, i);
    }
  }

  // From Q14 to Q15, up to 1.
  static HWY_INLINE Words doubled(Words x) { return hn::SaturatedAdd(x, x); }

  fixed::ToneMap plan_;
};

}  // namespace hdrcast::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
