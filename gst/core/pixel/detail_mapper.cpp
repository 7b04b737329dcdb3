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

// From samples with fractional bits to codes.
auto rounder_for(const Rounding& rounding, int zero, CodeRange range) {
  return [offsets = load(rounding.offsets.data()), bits = rounding.bits, zero = all(zero),
          lowest = all(range.lowest), highest = all(range.highest)](Piece samples) {
    const Piece code = ((samples + offsets) >> bits) + zero;
    const Piece raised = code < lowest ? lowest : code;
    return raised > highest ? highest : raised;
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

}  // namespace

// Blocks of one row. Each lies in the strip as its even pixels, and then its odd ones.
class DetailMapper::Batch {
 public:
  Batch(const DetailMapper& mapper, int y, const LumaMapping* mapping, Prefetcher& ahead)
      : mapper_(&mapper), y_(y), mapping_(mapping), ahead_(&ahead) {}

  static constexpr std::size_t capacity = strip_capacity / block_pixels;

  void map(std::span<const int> blocks) {
    size_ = blocks.size() + blocks.size() % 2;  // A whole granule.
    for (std::size_t i = 0; i < size_; ++i) {
      columns_[2 * i] = blocks[std::min(i, blocks.size() - 1)] * block_pixels;
      columns_[2 * i + 1] = columns_[2 * i] + 1;
    }
    gather();
    const Places places{{0, mapper_->job_->source.frame_row(y_)}, 2, columns_.data()};
    mapper_->kernel_->run({samples_[0].data(), samples_[1].data(), samples_[2].data(),
                           size_ * block_pixels, places, ahead_});
    scatter();
  }

 private:
  // With each block's first site, and its first pixel in the strip.
  void for_each_block(const auto& visit) const {
    for (std::size_t i = 0, size = size_; i < size; ++i)
      visit(columns_[2 * i] >> 1, i * block_pixels);
  }

  void gather() {
    const Job& job = *mapper_->job_;
    SiteReader& source = *mapper_->source_;
    const LumaWords words = source.luma_words();
    const auto codes = [shift = words.shift, top = all(words.top)](const std::int16_t* from) {
      const auto code = std::bit_cast<Piece>(std::bit_cast<UnsignedPiece>(load(from)) >> shift);
      const Piece too_high = (code > top) | (code < 0);
      return (code & ~too_high) | (top & too_high);
    };
    for_each_block([codes, out = samples_[0].data(), luma = source.luma(y_)](int site,
                                                                             std::size_t at) {
      const Piece low = codes(luma + 2 * std::ptrdiff_t{site});
      const Piece high = codes(luma + 2 * std::ptrdiff_t{site} + block_sites);
      store(__builtin_shufflevector(low, high, 0, 2, 4, 6, 8, 10, 12, 14), out + at);
      store(__builtin_shufflevector(low, high, 1, 3, 5, 7, 9, 11, 13, 15), out + at + block_sites);
    });
    const ChromaAxis::Up taps = job.to.y.up(y_);
    const ChromaRows near = source.sharp_chroma(taps.near);
    const ChromaRows far = source.sharp_chroma(taps.far);
    for (const int c : {0, 1}) {
      // As RowSteps::blend and widen.
      const auto blended = [near = near[c], far = far[c], weight = all(taps.far_weight),
                            rest = all(tap_unit - taps.far_weight)](int site) {
        return load(near + site) * rest + load(far + site) * weight;
      };
      for_each_block([blended, out = samples_[c + 1].data(), cosited = job.to.x.phase == 0](
                         int site, std::size_t at) {
        const Piece here = blended(site);
        const Piece to_next = blended(site + 1) - here;
        store(cosited ? here : here + ((blended(site - 1) - here + 2) >> 2), out + at);
        store(here + (cosited ? (to_next + 1) >> 1 : (to_next + 2) >> 2), out + at + block_sites);
      });
    }
  }

  void scatter() const {
    for_each_block(
        [this, chroma = mapper_->recent_[mapper_->slot(y_)].chroma](int site, std::size_t at) {
          for (const int c : {0, 1}) {
            store(load(&samples_[c + 1][at]), chroma[c][0] + site);
            store(load(&samples_[c + 1][at + block_sites]), chroma[c][1] + site);
          }
        });
    if (!mapping_) return;
    for_each_block([this, rounded = rounder_for(mapping_->rounding, 0, mapper_->job_->range(0)),
                    row = mapping_->out, shift = mapping_->out_shift](int site, std::size_t at) {
      const Piece even = load(&samples_[0][at]);
      const Piece odd = load(&samples_[0][at + block_sites]);
      std::int16_t* out = row + 2 * std::ptrdiff_t{site};
      store(rounded(__builtin_shufflevector(even, odd, 0, 8, 1, 9, 2, 10, 3, 11)) << shift, out);
      store(rounded(__builtin_shufflevector(even, odd, 4, 12, 5, 13, 6, 14, 7, 15)) << shift,
            out + block_sites);
    });
  }

  std::array<StripBuffer<std::int16_t>, 3> samples_;
  std::array<int, 2 * capacity> columns_;
  std::size_t size_ = 0;
  const DetailMapper* mapper_;
  int y_;
  const LumaMapping* mapping_;
  Prefetcher* ahead_;
};

DetailMapper::DetailMapper(const Job& job, const Kernel& kernel, SiteReader& source,
                           RowAllocator& memory)
    : job_(&job), kernel_(&kernel), source_(&source) {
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
  Batch batch(*this, y, mapping, ahead);
  for (std::size_t i = 0; i < row.blocks.size(); i += Batch::capacity) {
    batch.map(row.blocks.subspan(i, std::min(Batch::capacity, row.blocks.size() - i)));
  }
  for (const auto [even, odd] : row.chroma) {  // Edges repeat.
    odd[-1] = even[0];
    if (width % 2 != 0) odd[width / 2] = even[width / 2];
  }
}

void DetailMapper::replace_chroma(const ChromaAxis::Down& taps, const Rounding& rounding,
                                  ChromaRows codes) const {
  const auto [first, middle, last] = taps.pixels;
  const std::array rows{recent_[slot(first)], recent_[slot(middle)], recent_[slot(last)]};
  // The middle row has the block.
  const auto is_mapped = [&](int block) {
    return std::min(rows[0].flags[block], rows[2].flags[block]) != 0;
  };
  const CodeRange range = job_->range(1);
  const auto rounded = rounder_for(rounding, range.middle(), range);
  const bool cosited = job_->to.x.phase == 0;
  const int last_weight = taps.weights[2];

  // By halves, since a whole sum would overflow. The middle row has half of the weight.
  const auto filtered = [&](int c, int site) {
    const auto across = [&](const MappedRow& row) {
      const auto [even, odd] = row.chroma[c];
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
  int previous = -1;  // Beyond the edge, pixels repeat.
  for (const int block : rows[1].blocks) {
    if (!is_mapped(block)) continue;
    const int site = block * block_sites;
    const bool lacks_left = cosited && std::exchange(previous, block) != block - 1;
    const Piece kept = Piece{-1} & all(lacks_left ? -1 : 0);
    for (const int c : {0, 1}) {
      store((load(codes[c] + site) & kept) | (rounded(filtered(c, site)) & ~kept), codes[c] + site);
    }
  }
}

}  // namespace hdrcast::pixel
