// Orc does the arithmetic, and plain loops look G up.
#include "core/pixel/site_steps.h"

#include <algorithm>
#include <cstring>

#include "core/pixel/look_up.h"
#include "core/pixel/row_memory.h"
#include "resample_orc.h"
#include "sites_orc.h"

namespace hdrcast::pixel {
namespace {

using WordBuffer = StripBuffer<std::int16_t>;

// Calls the function with the start and the size of each strip, in whole granules.
void for_each_strip(int count, const auto& function) {
  const int padded = static_cast<int>(whole_granules(count));
  for (int i = 0; i < padded; i += strip_capacity) {
    function(i, std::min<int>(strip_capacity, padded - i));
  }
}

// Every so many of the offsets, over and over.
WordBuffer repeated(const Rounding& rounding, std::size_t first, std::size_t step) {
  WordBuffer row;
  constexpr std::size_t period = std::tuple_size_v<decltype(rounding.offsets)>;
  for (std::size_t i = 0; i < period; ++i) row[i] = rounding.offsets[(first + i * step) % period];
  for (std::size_t i = period; i < row.size(); i *= 2) std::copy_n(row.begin(), i, &row[i]);
  return row;
}

void split_luma(Pairs out, const std::int16_t* in, int top, int pairs) {
  for (int i = 0; i < pairs; i += strip_capacity) {
    const int size = std::min<int>(strip_capacity, pairs - i);
    StripBuffer<std::int16_t, 2> limited;
    hdrcast_orc_limit_words(limited.data(), in + 2 * std::ptrdiff_t{i}, top, 2 * size);
    hdrcast_orc_split(out.even + i, out.odd + i, limited.data(), size);
  }
}

void find_sites(SourceSites sites, const LumaFilter& luma, ChromaRows chroma,
                const DetailWeights& weights, int extra_bits, int count) {
  const int padded = static_cast<int>(whole_granules(count));
  std::fill_n(sites.mean, padded, 0);
  for (std::size_t r = 0; r < luma.rows.size() && luma.weights[r] > 0; ++r) {
    const auto [even, odd] = luma.rows[r];
    hdrcast_orc_add_to_means(sites.mean, even, odd, luma.cosited ? odd - 1 : odd,
                             luma.weights[r] << 13, padded);
  }
  hdrcast_orc_round_means(sites.mean, padded);
  for_each_index(sites.mean, padded, [&weights, sites, extra_bits](std::size_t i, std::size_t mean) {
    sites.strength[i] = weights[mean >> (4 + extra_bits)];
  });
  hdrcast_orc_find_strengths(sites.strength, chroma[0], chroma[1], extra_bits,
                             sites::strongest_chroma, sites::highest_strength,
                             strength_bits - extra_bits, padded);
}

void sharpen(std::int16_t* out, ThreeRows<std::int16_t> in, CodeRange range, int count) {
  hdrcast_orc_sharpen(out, in[1], in[0], in[2], in[1] - 1, in[1] + 1, range.lowest, range.highest,
                      count);
}

void subtract_greys(std::int16_t* out, const std::int16_t* luma, const std::int16_t* mean,
                    Greys greys, int count) {
  for_each_index(mean, whole_granules(count), [=](std::size_t i, std::size_t code) {
    out[i] = static_cast<std::int16_t>(luma[i] - greys[code]);
  });
}

void round_chroma(std::int16_t* out, const std::int16_t* in, const Rounding& rounding,
                  CodeRange range, int count) {
  const WordBuffer offsets = repeated(rounding, 0, 1);
  for_each_strip(count, [&](int i, int size) {
    hdrcast_orc_round_sites(out + i, in + i, offsets.data(), rounding.bits, range.middle(),
                            range.lowest, range.highest, size);
  });
}

void find_detail(std::uint8_t* blocks, Pairs luma, SourceSites near, SourceSites far, bool cosited, int count) {
  for_each_strip(count, [&](int i, int size) {
    WordBuffer excess;
    hdrcast_orc_find_detail(excess.data(), luma.even + i, luma.odd + i, near.mean + i,
                            near.strength + i, far.mean + i, far.strength + i, size);
    const auto add_beside = [&](const std::int16_t* own, int site) {
      hdrcast_orc_add_detail(excess.data(), own + i, near.mean + site, near.strength + site, size);
    };
    add_beside(luma.odd, i + 1);
    if (!cosited) add_beside(luma.even, i - 1);
    for (int site = 0; site < size; site += sites::block_sites) {
      std::array<std::uint64_t, 2> halves{};
      std::memcpy(halves.data(), &excess[site], sizeof halves);
      blocks[(i + site) / sites::block_sites] = (halves[0] | halves[1]) != 0 ? 1 : 0;
    }
  });
}

void map_luma(std::int16_t* out, Pairs luma, const LumaMapping& m, int count,
              Prefetcher& ahead) {
  const std::array rounding{repeated(m.rounding, 0, 2), repeated(m.rounding, 1, 2)};
  for_each_strip(count, [&](int start, int size) {
    std::array<std::int16_t, strip_capacity + 2> blended;
    hdrcast_orc_towards(blended.data(), m.near + start - 1, m.far + start - 1, m.far_weight,
                        size + 2);
    std::array<WordBuffer, 2> codes;
    for (const int half : {0, 1}) {
      const std::int16_t* in = (half == 0 ? luma.even : luma.odd) + start;
      for (int i = 0; i < size; i += strip_granule) {
        ahead.fetch_bite();
        for_each_index(in + i, strip_granule,
                       [table = m.greys.data(), found = &codes[half][i]](
                           std::size_t n, std::size_t code) { found[n] = table[code]; });
      }
      WordBuffer offsets;
      hdrcast_orc_towards(offsets.data(), &blended[1], &blended[half == 0 ? 0 : 2],
                          2 * (half == 0 ? m.widening.before : m.widening.after), size);
      hdrcast_orc_add_offsets(codes[half].data(), offsets.data(), rounding[half].data(),
                              m.limits.lowest, m.limits.highest, m.rounding.bits, size);
    }
    hdrcast_orc_merge(out + 2 * std::ptrdiff_t{start}, codes[0].data(), codes[1].data(), size);
  });
}

}  // namespace

const SiteSteps& orc_site_steps() {
  static constexpr SiteSteps steps{split_luma,   find_sites, sharpen, subtract_greys,
                                   round_chroma, find_detail, map_luma};
  return steps;
}

}  // namespace hdrcast::pixel
