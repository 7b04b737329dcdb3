// The fast back ends' way through a band by the chroma sites, which sites.h describes.
#pragma once

#include "core/pixel/detail_mapper.h"
#include "core/pixel/engine.h"

namespace hdrcast::pixel {

class SiteRun {
 public:
  // The job and the engine must outlive it.
  SiteRun(const Job& job, const Engine& engine, RowAllocator& memory);
  SiteRun(const SiteRun&) = delete;
  SiteRun& operator=(const SiteRun&) = delete;
  ~SiteRun() = default;

  void run(Band band);

 private:
  struct MappedSites {
    std::int16_t* offsets = nullptr;
    ChromaRows fine{};  // Step 2's chroma.
    ChromaRows own{};
    ChromaRows codes{};  // Of the output's chroma: in the frame, or else in our own rows.
  };

  void map_greys();
  const MappedSites& mapped(int row);
  void map_sites(int row, MappedSites& result);
  void map_row(int y);
  [[nodiscard]] std::int16_t* in_frame(int component, int row) const;
  void write_chroma(int row, const ChromaAxis::Down& taps);

  const Job* job_;
  const Engine* engine_;
  SiteReader source_;
  DetailMapper detail_;
  RowWriter writer_;
  Band band_;
  bool luma_in_place_;
  bool chroma_in_place_;
  int luma_bits_;  // Below the output's code.
  CodeRange luma_limits_;
  std::span<std::int16_t> greys_;
  RecentRows<MappedSites, 2> mapped_;
  std::int16_t* luma_;
  Lookahead target_ahead_;
  Lookahead source_ahead_;
  Prefetcher ahead_;  // Of the source.
};

// See sites::is_mostly_detail().
bool is_mostly_detail(const Job& job, Backend backend, RowMemory& memory);

}  // namespace hdrcast::pixel
