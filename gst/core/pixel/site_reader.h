// Gives a source's luma and its chroma sites, in any order. Rows are counted in the picture.
#pragma once

#include "core/pixel/recent_rows.h"
#include "core/pixel/row_io.h"
#include "core/pixel/site_steps.h"
#include "core/pixel/stretch.h"

namespace hdrcast::pixel {

class SiteReader {
 public:
  // The job must outlive it.
  SiteReader(const Job& job, const RowSteps& row_steps, const SiteSteps& steps,
             RowAllocator& memory);

  // Of these two, a field's last four rows stay. Edges repeat, to the end of the last granule.
  const std::int16_t* luma(int y);
  ChromaRows chroma(int row);
  // Finds a row of sites, and gives each strip of them to `use`, with its means. The strips' chroma
  // lies in `rows`.
  using StripUser = std::function<void(Strip, const std::int16_t* means)>;
  void for_each_strip(int row, ChromaRows rows, const StripUser& use);
  // The last two rows stay.
  SourceSites sites(int row);

  [[nodiscard]] LumaWords luma_words() const { return words_; }

  // Gives each block of the row a flag that is not 0 if it is mapped by the pixel. With a mapping,
  // it does step 4 on the way.
  void find_detail(int y, std::uint8_t* blocks, const LumaMapping* mapping = nullptr);

 private:
  void find_sites(int row, SourceSites out, ChromaRows rows, const StripUser& use);

  const Job* job_;
  const RowSteps* row_steps_;
  const SiteSteps* steps_;
  RowReader reader_;
  Stretch stretch_;
  int count_;  // Of the sites in a row.
  int depth_;
  bool reads_in_place_;
  LumaWords words_;
  RecentRows<std::int16_t*, 4> luma_;
  RecentRows<ChromaRows, 4> chroma_;
  RecentRows<SourceSites, 2> sites_;
  ChromaRows spare_;  // For the strips that no one uses.
};

// Whether the site steps can take a component's rows in the frame itself: they must be aligned
// words of that component alone, in whole granules of sites.
template <class Byte>
bool suits_steps(const BasicFrame<Byte>& frame, int component) {
  const LayoutInfo& info = frame.info();
  const int plane = info.plane[component];
  return info.depth > 8 && info.components_in(plane) == 1 &&
         frame.width % (2 * strip_granule) == 0 && frame.planes[plane].aligns_words();
}

std::uint8_t* take_block_flags(const Job& job, RowAllocator& memory);
// Repeats the first sample before a row, and the last one after it, past the last granule.
void repeat_edges(std::int16_t* row, int count);

}  // namespace hdrcast::pixel
