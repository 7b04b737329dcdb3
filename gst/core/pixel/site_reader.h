// Gives a source's luma and its chroma sites, in any order. Rows are counted in the picture.
#pragma once

#include <utility>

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
  Pairs luma(int y);
  ChromaRows chroma(int row);
  // Of these, the last two.
  SourceSites sites(int row);
  ChromaRows sharp_chroma(int row);

  // A flag for each block of the row: not 0 if it is mapped by the pixel.
  void find_detail(int y, std::uint8_t* blocks);

 private:
  template <class Row, std::size_t size>
  struct Recent {
    // Calls make(row) unless its row is there already.
    Row get(const ChromaAxis& axis, int number, const auto& make) {
      const std::size_t slot = axis.in_field(number) % size;
      if (std::exchange(numbers[slot], number) != number) make(rows[slot]);
      return rows[slot];
    }

    std::array<Row, size> rows{};
    std::array<std::optional<int>, size> numbers{};
  };

  const Job* job_;
  const RowSteps* row_steps_;
  const SiteSteps* steps_;
  RowReader reader_;
  Stretch stretch_;
  int count_;  // Of the sites in a row.
  int depth_;
  Recent<Pairs, 4> luma_;
  Recent<ChromaRows, 4> chroma_;
  Recent<SourceSites, 2> sites_;
  Recent<ChromaRows, 2> sharp_;
};

Pairs take_pairs(const Job& job, RowAllocator& memory);
std::uint8_t* take_block_flags(const Job& job, RowAllocator& memory);
// Repeats the first sample before a row, and the last one after it, past the last granule.
void repeat_edges(std::int16_t* row, int count);

}  // namespace hdrcast::pixel
