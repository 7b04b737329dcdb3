// Steps 4 to 6 of sites.h. It gathers the blocks that have detail into strips, and maps each pixel.
#pragma once

#include "core/pixel/site_reader.h"

namespace hdrcast::pixel {

class DetailMapper {
 public:
  // All three must outlive it.
  DetailMapper(const Job& job, const Kernel& kernel, SiteReader& source, RowAllocator& memory);

  // The rows of a field come in order. With a mapping, it gives their luma: by step 4, but for the
  // blocks that have detail.
  void map_row(int y, const LumaMapping* mapping, Prefetcher& ahead);
  // As soon as the last of its rows has been mapped. Replaces the codes of the sites whose pixels
  // all were. `fine` is step 2's chroma.
  void replace_chroma(int row, const ChromaAxis::Down& taps, ChromaRows fine,
                      const Rounding& rounding, ChromaRows codes);

 private:
  // Of a row's even pixels and of its odd ones, so that both line up with the sites.
  using Pairs = std::array<std::int16_t*, 2>;
  struct MappedRow {
    std::uint8_t* flags = nullptr;
    std::span<int> blocks;        // Those whose flags are set,
    std::array<Pairs, 2> chroma;  // and their chroma.
  };
  class Batch;

  void gather_pixels(int y, Batch& batch) const;
  static void keep_chroma(Batch& batch, const MappedRow& row);
  void write_luma(Batch& batch, const LumaMapping& mapping) const;
  void gather_blurred_sites(int row, Batch& batch, std::int16_t* limits) const;
  [[nodiscard]] std::size_t slot(int y) const { return job_->to.y.in_field(y) % recent_.size(); }

  const Job* job_;
  const Kernel* kernel_;
  SiteReader* source_;
  std::array<MappedRow, 4> recent_;
  int* whole_blocks_;  // Of a row of sites: those whose pixels were all mapped.
};

}  // namespace hdrcast::pixel
