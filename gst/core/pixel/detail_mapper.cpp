#include "core/pixel/detail_mapper.h"

#include <bit>
#include <cstring>

namespace hdrcast::pixel {
namespace {

using sites::block_pixels;
using sites::block_sites;

// Half of a block. Every processor has vectors of this size, so both back ends share this code.
using Piece = std::int16_t __attribute__((vector_size(2 * Places::piece)));
using UnsignedPiece = std::uint16_t __attribute__((vector_size(sizeof(Piece))));
static_assert(Places::piece == block_sites);

Piece load(const std::int16_t* from) {
  Piece piece;
  std::memcpy(&piece, from, sizeof piece);
  return piece;
}

void store(Piece piece, std::int16_t* to) { std::memcpy(to, &piece, sizeof piece); }

Piece all(int value) { return Piece{} + static_cast<std::int16_t>(value); }

Piece larger(Piece a, Piece b) { return a > b ? a : b; }
Piece smaller(Piece a, Piece b) { return a < b ? a : b; }
Piece clamped(Piece samples, Piece lowest, Piece highest) {
  return smaller(larger(samples, lowest), highest);
}

// From samples with fractional bits to codes.
auto rounder_for(const Rounding& rounding, int zero, CodeRange range) {
  return [offsets = load(rounding.offsets.data()), bits = rounding.bits, zero = all(zero),
          lowest = all(range.lowest), highest = all(range.highest)](Piece samples) {
    return clamped(((samples + offsets) >> bits) + zero, lowest, highest);
  };
}

// Lists the flags that are set, and gives their number. Most are not, and the rest are hard to
// predict. It reads and writes up to seven past the end.
std::size_t list_set(const std::uint8_t* flags, int count, int* list) {
  std::size_t size = 0;
  for (int first = 0; first < count; first += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, flags + first, sizeof eight);
    if (eight == 0) continue;
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
      list[size] = first + i;
      size += (eight >> 8 * i & 0xFF) != 0 ? 1 : 0;
    }
  }
  while (size > 0 && list[size - 1] >= count) --size;
  return size;
}

void for_each_part(std::span<const int> blocks, std::size_t most, const auto& visit) {
  for (std::size_t i = 0; i < blocks.size(); i += most) {
    visit(blocks.subspan(i, std::min(most, blocks.size() - i)));
  }
}

}  // namespace

// A strip that is made of blocks of one row. Each has one piece, for its sites, or two, for its
// even pixels and its odd ones.
class DetailMapper::Batch {
 public:
  static constexpr std::size_t most_pieces = strip_capacity / Places::piece;

  Batch(std::span<const int> blocks, std::size_t pieces) : blocks_(blocks), pieces_(pieces) {}

  // With each block's first site, and its first sample in the strip.
  void for_each_block(const auto& visit) const {
    const std::size_t step = pieces_ * Places::piece;
    std::size_t at = 0;
    for (const int block : blocks_) visit(block * block_sites, std::exchange(at, at + step));
  }

  [[nodiscard]] std::int16_t* samples(int component) { return samples_[component].data(); }

  void run(const Kernel& kernel, int frame_row, Prefetcher* ahead) {
    std::array<int, most_pieces> columns;
    std::size_t count = 0;
    for (const int block : blocks_) {
      columns[count] = block * block_pixels;
      columns[count + pieces_ - 1] = block * block_pixels + static_cast<int>(pieces_) - 1;
      count += pieces_;
    }
    for (; count * Places::piece % strip_granule != 0; ++count) {
      columns[count] = columns[0];
      for (auto& row : samples_) store(load(row.data()), &row[count * Places::piece]);
    }
    kernel.run({samples(0),
                samples(1),
                samples(2),
                count * Places::piece,
                {{0, frame_row}, 2, columns.data()},
                ahead});
  }

 private:
  std::array<StripBuffer<std::int16_t>, 3> samples_;
  std::span<const int> blocks_;
  std::size_t pieces_;
};

DetailMapper::DetailMapper(const Job& job, const Kernel& kernel, SiteReader& source,
                           RowAllocator& memory)
    : job_(&job),
      kernel_(&kernel),
      source_(&source),
      whole_blocks_(memory.take<int>(sites::blocks_in(job.source.width))) {
  for (MappedRow& row : recent_) {
    row.flags = take_block_flags(job, memory);
    row.blocks = {memory.take<int>(sites::blocks_in(job.source.width)), 0};
    for (Pairs& pairs : row.chroma) pairs = memory.take<std::int16_t, 2>(job.source.chroma_width());
  }
}

void DetailMapper::map_row(int y, const LumaMapping* mapping, Prefetcher& ahead) {
  MappedRow& row = recent_[slot(y)];
  const int width = job_->source.width;
  source_->find_detail(y, row.flags, mapping);
  row.blocks = {row.blocks.data(), list_set(row.flags, sites::blocks_in(width), row.blocks.data())};
  for_each_part(row.blocks, Batch::most_pieces / 2, [&](std::span<const int> blocks) {
    Batch batch(blocks, 2);
    gather_pixels(y, batch);
    batch.run(*kernel_, job_->source.frame_row(y), &ahead);
    keep_chroma(batch, row);
    if (mapping) write_luma(batch, *mapping);
  });
  for (const auto [even, odd] : row.chroma) {  // Edges repeat.
    odd[-1] = even[0];
    if (width % 2 != 0) odd[width / 2] = even[width / 2];
  }
}

void DetailMapper::gather_pixels(int y, Batch& batch) const {
  const LumaWords words = source_->luma_words();
  const auto codes = [shift = words.shift, top = all(words.top)](const std::int16_t* from) {
    const auto code = std::bit_cast<Piece>(std::bit_cast<UnsignedPiece>(load(from)) >> shift);
    const Piece too_high = (code > top) | (code < 0);
    return (code & ~too_high) | (top & too_high);
  };
  batch.for_each_block([codes, out = batch.samples(0), luma = source_->luma(y)](int site,
                                                                                std::size_t at) {
    const Piece low = codes(luma + 2 * std::ptrdiff_t{site});
    const Piece high = codes(luma + 2 * std::ptrdiff_t{site} + block_sites);
    store(__builtin_shufflevector(low, high, 0, 2, 4, 6, 8, 10, 12, 14), out + at);
    store(__builtin_shufflevector(low, high, 1, 3, 5, 7, 9, 11, 13, 15), out + at + block_sites);
  });
  const ChromaAxis::Up taps = job_->to.y.up(y);
  const ChromaRows near = source_->chroma(taps.near);
  const ChromaRows far = source_->chroma(taps.far);
  for (const int c : {0, 1}) {
    // As RowSteps::blend and widen.
    const auto blended = [near = near[c], far = far[c], weight = all(taps.far_weight),
                          rest = all(tap_unit - taps.far_weight)](int site) {
      return load(near + site) * rest + load(far + site) * weight;
    };
    batch.for_each_block([blended, out = batch.samples(c + 1), cosited = job_->to.x.is_cosited()](
                             int site, std::size_t at) {
      const Piece here = blended(site);
      const Piece to_next = blended(site + 1) - here;
      store(cosited ? here : here + ((blended(site - 1) - here + 2) >> 2), out + at);
      store(here + (cosited ? (to_next + 1) >> 1 : (to_next + 2) >> 2), out + at + block_sites);
    });
  }
}

void DetailMapper::keep_chroma(Batch& batch, const MappedRow& row) {
  batch.for_each_block([&batch, chroma = row.chroma](int site, std::size_t at) {
    for (const int c : {0, 1}) {
      store(load(batch.samples(c + 1) + at), chroma[c][0] + site);
      store(load(batch.samples(c + 1) + at + block_sites), chroma[c][1] + site);
    }
  });
}

void DetailMapper::write_luma(Batch& batch, const LumaMapping& mapping) const {
  batch.for_each_block([luma = batch.samples(0),
                        rounded = rounder_for(mapping.rounding, 0, job_->range(0)),
                        row = mapping.out, shift = mapping.out_shift](int site, std::size_t at) {
    const Piece even = load(luma + at);
    const Piece odd = load(luma + at + block_sites);
    std::int16_t* out = row + 2 * std::ptrdiff_t{site};
    store(rounded(__builtin_shufflevector(even, odd, 0, 8, 1, 9, 2, 10, 3, 11)) << shift, out);
    store(rounded(__builtin_shufflevector(even, odd, 4, 12, 5, 13, 6, 14, 7, 15)) << shift,
          out + block_sites);
  });
}

void DetailMapper::gather_blurred_sites(int row, Batch& batch, std::int16_t* limits) const {
  const ChromaAxis& axis = job_->to.y;
  const std::array rows{source_->chroma(axis.neighbour(row, -1)), source_->chroma(row),
                        source_->chroma(axis.neighbour(row, 1))};
  const int shift = sites::blur_limit_shift(*job_);
  batch.for_each_block([&, means = source_->sites(row).mean](int site, std::size_t at) {
    store(load(means + site), batch.samples(0) + at);
    Piece most{};
    for (const int c : {0, 1}) {
      const std::int16_t* own = rows[1][c] + site;
      const Piece around =
          load(own - 1) + load(own + 1) + load(rows[0][c] + site) + load(rows[2][c] + site);
      store(4 * load(own) + around, batch.samples(c + 1) + at);
      const Piece taken = 4 * load(own) - around;
      most = larger(most, larger(taken, -taken));
    }
    store(smaller(shift < 0 ? most >> -shift : most << shift,
                  all(sites::largest_chroma << plan::chroma_fraction_bits)),
          limits + at);
  });
}

void DetailMapper::replace_chroma(int row, const ChromaAxis::Down& taps, ChromaRows fine,
                                  const Rounding& rounding, ChromaRows codes) {
  const auto [first, middle, last] = taps.pixels;
  const std::array rows{recent_[slot(first)], recent_[slot(middle)], recent_[slot(last)]};
  std::size_t count = 0;
  for (const int block : rows[1].blocks) {
    whole_blocks_[count] = block;
    count += std::min(rows[0].flags[block], rows[2].flags[block]) != 0 ? 1 : 0;
  }

  const bool cosited = job_->to.x.is_cosited();
  // By halves, since a whole sum would overflow. The middle row has half of the weight.
  const auto filtered = [&rows, cosited, last_weight = taps.weights[2]](int c, int site) {
    const auto across = [&](const MappedRow& pixels) {
      const auto [even, odd] = pixels.chroma[c];
      const Piece sides = (load(odd + site) + load(odd + site - (cosited ? 1 : 0))) >> 1;
      return (sides + load(even + site) + 1) >> 1;
    };
    Piece outer = across(rows[0]);
    if (last_weight > 0) {
      const Piece lower = across(rows[2]);
      const Piece mean = (outer + lower + 1) >> 1;
      outer = last_weight == 2 ? mean : (mean + (last_weight == 1 ? outer : lower)) >> 1;
    }
    return (outer + across(rows[1])) >> 1;
  };
  const CodeRange range = job_->range(1);
  const auto rounded = rounder_for(rounding, range.middle(), range);
  int previous = -block_sites;  // Beyond the edge, pixels repeat.
  for_each_part({whole_blocks_, count}, Batch::most_pieces, [&](std::span<const int> blocks) {
    Batch blurred(blocks, 1);
    StripBuffer<std::int16_t> limits;
    gather_blurred_sites(row, blurred, limits.data());
    blurred.run(*kernel_, job_->source.frame_row(job_->to.y.first_pixel(row)), nullptr);
    blurred.for_each_block([&](int site, std::size_t at) {
      const bool lacks_left = cosited && std::exchange(previous, site) != site - block_sites;
      const Piece most = load(&limits[at]);
      const Piece kept = Piece{-1} & all(lacks_left ? -1 : 0);
      for (const int c : {0, 1}) {
        const Piece lost =
            clamped(load(fine[c] + site) - load(blurred.samples(c + 1) + at), -most, most);
        store((load(codes[c] + site) & kept) | (rounded(filtered(c, site) + lost) & ~kept),
              codes[c] + site);
      }
    });
  });
}

}  // namespace hdrcast::pixel
