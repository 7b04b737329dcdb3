// Orc does the arithmetic in 16-bit lanes, and plain loops look the curves up.
#include <algorithm>
#include <cmath>

#include "colour_orc.h"
#include "core/pixel/fixed_plan.h"
#include "core/pixel/look_up.h"
#include "core/pixel/prefetcher.h"
#include "fixed_orc.h"
#include "resample_orc.h"

namespace hdrcast::pixel::fixed {
namespace {

using WordBuffer = StripBuffer<std::int16_t>;

// From 0 to 1 with so many fractional bits, to Q15. It has an entry for every word, so nothing
// needs to be limited before a look-up. Pictures touch only a small part.
template <double (*curve)(double), int bits>
const std::int16_t* word_table() {
  static const auto table = [] {
    std::vector<std::int16_t> values(1 << 16);
    for (int x = 1; x < 1 << 15; ++x) {
      values[x] = x > 1 << bits ? values[x - 1] : q15(curve(std::ldexp(x, -bits)));
    }
    return values;
  }();
  return table.data();
}

// From G', B' and R' in the strip's three rows.
void encode_words(const Encoding& e, const Strip& strip) {
  const int luma_offset = ((2 * e.black + 1) << 14) / e.luma_span + 1;
  hdrcast_orc_fixed_encode(strip.y, strip.cb, strip.cr, 2 * e.red_weight, 2 * e.blue_weight,
                           luma_offset, 2 * e.luma_span, 2 * e.cb_scale, 2 * e.cr_scale,
                           static_cast<int>(strip.size));
}

// Calls the function for each granule of the strip, and fetches memory in between.
void for_each_granule(const Strip& strip, const auto& function) {
  for (std::size_t start = 0, size = strip.size; start < size; start += strip_granule) {
    if (strip.ahead) strip.ahead->fetch_bite();
    function(start);
  }
}

void look_up_granule(const std::int16_t* table, const std::int16_t* indices, std::int16_t* found) {
  for_each_index(indices, strip_granule,
                 [=](std::size_t i, std::size_t index) { found[i] = table[index]; });
}

// The two words of each pixel's entry. The loops here each store to one row, because a processor
// that alternates between cache lines stores at a third of the speed.
void look_up_entries(const auto* table, const WordBuffer& indices, std::size_t size,
                     WordBuffer& first, WordBuffer& second) {
  StripBuffer<std::int16_t, 2> entries;
  for_each_index(indices.data(), size, [&](std::size_t i, std::size_t index) {
    std::memcpy(&entries[2 * i], table + index, sizeof *table);
  });
  hdrcast_orc_split(first.data(), second.data(), entries.data(), static_cast<int>(size));
}

class WordReconstruction {
 public:
  // Twice the gain must fit a word.
  static bool can_run(const Reconstruction& plan) {
    return std::ranges::all_of(plan.table, [](auto entry) { return entry.chroma_gain < 1 << 14; });
  }

  explicit WordReconstruction(Reconstruction plan) : plan_(std::move(plan)) {
    // To Q14, rounding up, which makes up for the products.
    for (auto& [luminance, chroma_gain] : plan_.table) {
      luminance = static_cast<std::int16_t>((luminance + 1) / 2);
      chroma_gain = static_cast<std::int16_t>(2 * chroma_gain);
    }
  }

  void operator()(const Strip& strip) const {
    const int n = static_cast<int>(strip.size);
    const auto [mu0, mu1] = plan_.injection;
    WordBuffer indices;
    if (mu0 == 0) {
      hdrcast_orc_fixed_inject(indices.data(), strip.y, strip.cr, mu1, n);
    } else {
      hdrcast_orc_inject(indices.data(), strip.y, strip.cb, strip.cr, mu0, mu1, n);
    }
    WordBuffer r;
    WordBuffer g;
    WordBuffer b;
    look_up_entries(plan_.table.data(), indices, strip.size, r, g);
    const auto m = plan_.matrix;
    hdrcast_orc_fixed_rebuild(r.data(), g.data(), b.data(), strip.cb, strip.cr, m[0], m[1], m[2],
                              m[3], n);
    for_each_granule(strip, [&, s = strip, to_pq = to_pq_](std::size_t i) {
      look_up_granule(to_pq, &g[i], s.y + i);
      look_up_granule(to_pq, &b[i], s.cb + i);
      look_up_granule(to_pq, &r[i], s.cr + i);
    });
    encode_words(plan_.encoding, strip);
  }

 private:
  Reconstruction plan_;
  const std::int16_t* to_pq_ = word_table<pq_from_gamma, 14>();
};

class WordToneMap {
 public:
  explicit WordToneMap(ToneMap plan) : plan_(std::move(plan)) {
    // To the whole gain, as an unsigned word.
    for (auto& entry : plan_.table) entry.gain = static_cast<std::int16_t>(entry.gain + (1 << 15));
  }

  void operator()(const Strip& strip) const {
    static_assert(ToneMap::index_bits == 11, "fixed.orc has it too");
    const int n = static_cast<int>(strip.size);
    const auto m = plan_.matrix;
    WordBuffer r;
    WordBuffer g;
    WordBuffer b;
    WordBuffer indices;
    hdrcast_orc_fixed_decode(r.data(), g.data(), b.data(), indices.data(), strip.y, strip.cb,
                             strip.cr, plan_.black, plan_.luma_scale, m[0], m[1], m[2], m[3], n);
    WordBuffer gains;
    WordBuffer saturations;
    look_up_entries(plan_.table.data(), indices, strip.size, gains, saturations);
    const auto map = [&, to_gamma = to_gamma_, to_pq = to_pq_](
                         const WordBuffer& signals, std::int16_t* mapped, std::size_t start) {
      for_each_index(&signals[start], strip_granule, [&](std::size_t i, std::size_t signal) {
        const unsigned gain = static_cast<std::uint16_t>(gains[start + i]);
        const unsigned x = static_cast<std::uint16_t>(to_gamma[signal]);
        mapped[start + i] = to_pq[(x * gain + (1U << 15)) >> 16];
      });
    };
    for_each_granule(strip, [&, s = strip](std::size_t start) {
      map(g, s.y, start);
      map(b, s.cb, start);
      map(r, s.cr, start);
    });
    encode_words(plan_.encoding, strip);
    hdrcast_orc_fixed_desaturate(strip.cb, strip.cr, saturations.data(), n);
  }

 private:
  ToneMap plan_;
  const std::int16_t* to_gamma_ = word_table<gamma_from_pq, 13>();
  const std::int16_t* to_pq_ = word_table<pq_from_gamma, 14>();
};

}  // namespace

Kernel make_orc_kernel(const plan::Operations& operations) {
  if (auto form = Reconstruction::from(operations); form && WordReconstruction::can_run(*form)) {
    return {kernel_name, WordReconstruction(std::move(*form))};
  }
  if (auto form = ToneMap::from(operations)) return {kernel_name, WordToneMap(std::move(*form))};
  return {};
}

}  // namespace hdrcast::pixel::fixed
