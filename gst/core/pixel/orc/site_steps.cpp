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

void find_sites(SourceSites sites, const Strip& strip, const SiteSearch& search) {
  const int count = static_cast<int>(strip.size);
  StripBuffer<std::int16_t, 3> buffer;
  std::int16_t* sums = &buffer[strip_granule];
  std::fill_n(sums, 2 * count, 0);
  sums[-2] = 0;
  sums[-1] = static_cast<std::int16_t>(search.before);
  for (std::size_t r = 0; r < search.luma.size() && search.weights[r] > 0; ++r) {
    hdrcast_orc_add_luma(sums, search.luma[r], search.words.shift, search.words.top,
                         search.weights[r], 2 * count);
  }
  hdrcast_orc_find_means(sites.mean, sums, search.cosited ? sums - 2 : sums, count);
  for_each_index(
      sites.mean, count,
      [sites, weights = search.detail_weights->data(), shift = 4 + search.extra_bits](
          std::size_t i, std::size_t mean) { sites.strength[i] = weights[mean >> shift]; });
  const auto [cb, cr] = search.chroma;
  hdrcast_orc_find_strengths(sites.strength, cb, cr, search.extra_bits, sites::strongest_chroma,
                             sites::highest_strength, strength_bits - search.extra_bits, count);
  std::copy_n(sites.mean, count, strip.y);
  orc_row_steps().blend(strip.cb, cb, cb, 0, count);
  orc_row_steps().blend(strip.cr, cr, cr, 0, count);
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

// A strip of sites, with the luma of its even pixels and of its odd ones.
struct Part {
  int start;
  int size;
  std::array<WordBuffer, 2> luma;
};

void find_detail(std::uint8_t* blocks, const PixelRow& row, const Part& part) {
  const auto& [start, size, luma] = part;
  WordBuffer excess;
  hdrcast_orc_find_detail(excess.data(), luma[0].data(), luma[1].data(), row.near.mean + start,
                          row.near.strength + start, row.far.mean + start, row.far.strength + start,
                          row.midway ? 1 : 0, size);
  for (int half = row.cosited ? 1 : 0; half < 2; ++half) {
    const int site = start + 2 * half - 1;
    hdrcast_orc_add_detail(excess.data(), luma[half].data(), row.near.mean + site,
                           row.near.strength + site, row.cosited ? 1 : 0, part.size);
  }
  for (int site = 0; site < size; site += sites::block_sites) {
    std::array<std::uint64_t, 2> halves{};
    std::memcpy(halves.data(), &excess[site], sizeof halves);
    blocks[(start + site) / sites::block_sites] = (halves[0] | halves[1]) != 0 ? 1 : 0;
  }
}

void map_part(Part& part, const LumaMapping& m, bool cosited) {
  std::array<std::int16_t, strip_capacity + 2> blended;
  hdrcast_orc_towards(blended.data(), m.near + part.start - 1, m.far + part.start - 1, m.far_weight,
                      part.size + 2);
  for (const int half : {0, 1}) {
    WordBuffer& codes = part.luma[half];
    for (int i = 0; i < part.size; i += strip_granule) {
      m.ahead->fetch_bite();
      for_each_index(&codes[i], strip_granule,
                     [table = m.greys.data(), found = &codes[i]](std::size_t n, std::size_t code) {
                       found[n] = table[code];
                     });
    }
    WordBuffer offsets;
    hdrcast_orc_towards(offsets.data(), &blended[1], &blended[half == 0 ? 0 : 2],
                        cosited ? 4 * half : 2, part.size);
    hdrcast_orc_add_offsets(codes.data(), offsets.data(), repeated(m.rounding, half, 2).data(),
                            m.limits.lowest, m.limits.highest, m.rounding.bits, m.out_shift,
                            part.size);
  }
}

// Orc needs pairs to be aligned as such, and a frame's may not be.
void map_luma(std::uint8_t* blocks, const PixelRow& row, const LumaMapping* mapping, int count) {
  for_each_strip(count, [&](int start, int size) {
    StripBuffer<std::int16_t, 2> pairs;
    hdrcast_orc_read_luma(pairs.data(), row.luma + 2 * std::ptrdiff_t{start}, row.words.shift,
                          row.words.top, 2 * size);
    Part part;
    part.start = start;
    part.size = size;
    hdrcast_orc_split(part.luma[0].data(), part.luma[1].data(), pairs.data(), size);
    find_detail(blocks, row, part);
    if (!mapping) return;
    map_part(part, *mapping, row.cosited);
    hdrcast_orc_merge(pairs.data(), part.luma[0].data(), part.luma[1].data(), size);
    std::copy_n(pairs.data(), 2 * size, mapping->out + 2 * std::ptrdiff_t{start});
  });
}

}  // namespace

const SiteSteps& orc_site_steps() {
  static constexpr SiteSteps steps{find_sites, subtract_greys, round_chroma, map_luma};
  return steps;
}

}  // namespace hdrcast::pixel
