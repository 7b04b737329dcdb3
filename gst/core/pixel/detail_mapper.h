// Steps 5 and 6 of sites.h: gathers the blocks that have detail into strips, and maps each pixel.
#pragma once

#include "core/pixel/site_reader.h"

namespace hdrcast::pixel {

class DetailMapper {
 public:
  // All three must outlive it.
  DetailMapper(const Job& job, const Kernel& kernel, SiteReader& source, RowAllocator& memory);

  // The rows of a field come in order. Replaces the luma codes of the blocks that have detail.
  void map_row(int y, const Rounding& rounding, std::int16_t* codes, Prefetcher& ahead);
  // As soon as the last of its rows has been mapped. Replaces the codes of the sites whose pixels
  // all were.
  void replace_chroma(const ChromaAxis::Down& taps, const Rounding& rounding,
                      const std::array<std::int16_t*, 2>& codes) const;

 private:
  struct MappedRow {
    std::uint8_t* blocks = nullptr;
    std::array<Pairs, 2> chroma;  // Of those blocks.
  };
  class Batch;

  [[nodiscard]] const MappedRow& slot(int y) const {
    return recent_[job_->to.y.in_field(y) % recent_.size()];
  }

  const Job* job_;
  const Kernel* kernel_;
  SiteReader* source_;
  std::array<MappedRow, 4> recent_;
};

}  // namespace hdrcast::pixel
