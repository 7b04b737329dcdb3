#include "core/pixel/detail_batch.h"

#include <cstring>

#include "core/pixel/sites.h"

namespace hdrcast::pixel {
namespace {

// Half of a block. Every processor has vectors of this size, so both back ends share this code.
using Piece = std::int16_t __attribute__((vector_size(2 * Places::piece)));
static_assert(Places::piece == sites::block_sites);

Piece load(const std::int16_t* from) {
  Piece piece;
  std::memcpy(&piece, from, sizeof piece);
  return piece;
}

void store(Piece piece, std::int16_t* to) { std::memcpy(to, &piece, sizeof piece); }

Piece all(int value) { return Piece{} + static_cast<std::int16_t>(value); }

// A block lies in a strip as its even pixels, and then its odd ones.
class Batch {
 public:
  static constexpr std::size_t capacity = strip_capacity / sites::block_pixels;

  [[nodiscard]] std::size_t size() const { return size_; }
  void add(std::size_t block) { blocks_[size_++] = static_cast<int>(block); }

  void map(const DetailedRow& row, const Kernel& kernel, std::int16_t* codes, Prefetcher& ahead) {
    if (size_ % 2 != 0) add(blocks_[size_ - 1]);  // To a whole granule.
    gather_luma(row.luma);
    for (const int c : {0, 1}) gather_chroma(row, c);
    kernel.run({samples_[0].data(),
                samples_[1].data(),
                samples_[2].data(),
                size_ * sites::block_pixels,
                {{0, row.frame_row}, 2, columns_.data()},
                &ahead});
    scatter(row, codes);
    size_ = 0;
  }

 private:
  void gather_luma(LumaPairs luma) {
    for (std::size_t i = 0; i < size_; ++i) {
      const int site = blocks_[i] * sites::block_sites;
      std::int16_t* out = &samples_[0][i * sites::block_pixels];
      store(load(luma.even + site), out);
      store(load(luma.odd + site), out + Places::piece);
      columns_[2 * i] = 2 * site;
      columns_[2 * i + 1] = 2 * site + 1;
    }
  }

  // As RowSteps::blend and widen.
  void gather_chroma(const DetailedRow& row, int c) {
    const std::int16_t* near = row.near->chroma[c];
    const std::int16_t* far = row.far->chroma[c];
    const Piece near_weight = all(tap_unit - row.far_weight);
    const Piece far_weight = all(row.far_weight);
    const auto blended = [&](int site) {
      return load(near + site) * near_weight + load(far + site) * far_weight;
    };
    const bool cosited = row.widening.before == 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const int site = blocks_[i] * sites::block_sites;
      const Piece here = blended(site);
      const Piece to_next = blended(site + 1) - here;
      std::int16_t* out = &samples_[c + 1][i * sites::block_pixels];
      store(cosited ? here : here + ((blended(site - 1) - here + 2) >> 2), out);
      store(here + (cosited ? (to_next + 1) >> 1 : (to_next + 2) >> 2), out + Places::piece);
    }
  }

  void scatter(const DetailedRow& row, std::int16_t* codes) const {
    const Piece offsets = load(row.rounding.offsets.data());
    const Piece lowest = all(row.range.lowest);
    const Piece highest = all(row.range.highest);
    const auto rounded = [&, bits = row.rounding.bits](Piece luma) {
      const Piece code = (luma + offsets) >> bits;
      const Piece raised = code < lowest ? lowest : code;
      return raised > highest ? highest : raised;
    };
    for (std::size_t i = 0; i < size_; ++i) {
      const Piece even = load(&samples_[0][i * sites::block_pixels]);
      const Piece odd = load(&samples_[0][i * sites::block_pixels + Places::piece]);
      std::int16_t* out = codes + blocks_[i] * sites::block_pixels;
      store(rounded(__builtin_shufflevector(even, odd, 0, 8, 1, 9, 2, 10, 3, 11)), out);
      store(rounded(__builtin_shufflevector(even, odd, 4, 12, 5, 13, 6, 14, 7, 15)),
            out + Places::piece);
    }
  }

  std::array<StripBuffer<std::int16_t>, 3> samples_;
  std::array<int, capacity> blocks_;
  std::array<int, 2 * capacity> columns_;
  std::size_t size_ = 0;
};

}  // namespace

void map_detail(const DetailedRow& row, const Kernel& kernel, std::int16_t* codes,
                Prefetcher& ahead) {
  Batch batch;
  for (std::size_t block = 0; block < row.blocks.size(); ++block) {
    if (row.blocks[block] == 0) continue;
    batch.add(block);
    if (batch.size() == Batch::capacity) batch.map(row, kernel, codes, ahead);
  }
  if (batch.size() > 0) batch.map(row, kernel, codes, ahead);
}

}  // namespace hdrcast::pixel
