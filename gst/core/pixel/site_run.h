// The fast back ends' way through a band by the chroma sites, which sites.h describes.
#pragma once

#include "core/pixel/engine.h"
#include "core/pixel/site_reader.h"

namespace hdrcast::pixel {

class SiteRun {
 public:
  // The job and the engine must outlive it.
  SiteRun(const Job& job, const Engine& engine, RowAllocator& memory);

  void run(Band band);

 private:
  struct MappedSites {
    int row = -1;
    std::int16_t* offsets = nullptr;
    std::array<std::int16_t*, 2> codes{};  // Of the output's chroma.
  };

  void map_greys();
  const MappedSites& mapped(int row);
  void write_luma(int y);
  void write_chroma(int row);

  const Job* job_;
  const Engine* engine_;
  SiteReader source_;
  RowWriter writer_;
  int luma_bits_;  // Below the output's code.
  std::span<std::int16_t> greys_;
  std::array<MappedSites, 2> mapped_;  // The last even and odd rows of a field.
  std::int16_t* luma_;
  Lookahead target_ahead_;
  Lookahead source_ahead_;
  Prefetcher ahead_;
};

// See sites::is_mostly_detail().
bool is_mostly_detail(const Job& job, Backend backend, RowMemory& memory);

}  // namespace hdrcast::pixel
