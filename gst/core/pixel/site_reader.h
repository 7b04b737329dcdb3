// Gives a source's luma and its chroma sites, in any order. Rows are counted in the picture.
#pragma once

#include "core/pixel/row_io.h"
#include "core/pixel/site_steps.h"
#include "core/pixel/sites.h"
#include "core/pixel/stretch.h"

namespace hdrcast::pixel {

class SiteReader {
 public:
  // The job must outlive it.
  SiteReader(const Job& job, const RowSteps& row_steps, const SiteSteps& steps,
             RowAllocator& memory);

  // The last four rows of a field stay, and its last two rows of sites. Edges repeat, up to the end
  // of the last granule.
  LumaPairs luma(int y);
  const SourceSites& sites(int row);

  // A flag for each block of the row: not 0 if it is mapped by the pixel.
  std::span<const std::uint8_t> detail(int y);

 private:
  template <class Row>
  struct Slot {
    int number = -1;
    Row row;
  };

  void read_chroma(int component, int row, std::int16_t* out);

  const Job* job_;
  const RowSteps* row_steps_;
  const SiteSteps* steps_;
  RowReader reader_;
  Stretch stretch_;
  int count_;  // Of the sites in a row.
  std::array<Slot<LumaPairs>, 4> luma_;
  std::array<Slot<SourceSites>, 2> sites_;
  std::uint8_t* blocks_;
};

// Repeats the first sample before a row, and the last one after it, past the last granule.
inline void repeat_edges(std::int16_t* row, int count) {
  row[-1] = row[0];
  std::fill(row + count, row + whole_granules(count) + 1, row[count - 1]);
}

}  // namespace hdrcast::pixel
