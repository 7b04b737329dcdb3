#include "core/pixel/site_reader.h"

namespace hdrcast::pixel {

Pairs take_pairs(const Job& job, RowAllocator& memory) {
  const auto [even, odd] = memory.take<std::int16_t, 2>(job.source.chroma_width());
  return {even, odd};
}

std::uint8_t* take_block_flags(const Job& job, RowAllocator& memory) {
  return reinterpret_cast<std::uint8_t*>(
      memory.take<std::int16_t>(sites::blocks_in(job.source.width)));
}

void repeat_edges(std::int16_t* row, int count) {
  row[-1] = row[0];
  std::fill(row + count, row + whole_granules(count) + 1, row[count - 1]);
}

SiteReader::SiteReader(const Job& job, const RowSteps& row_steps, const SiteSteps& steps,
                       RowAllocator& memory)
    : job_(&job),
      row_steps_(&row_steps),
      steps_(&steps),
      reader_(job.source, row_steps, memory),
      stretch_(job.plan->input, job.stretches_input()),
      count_(job.source.chroma_width()),
      depth_(sites::depth_read(job.plan->input)) {
  for (Pairs& row : luma_.rows) row = take_pairs(job, memory);
  for (ChromaRows& row : chroma_.rows) row = memory.take<std::int16_t, 2>(count_);
  for (ChromaRows& row : sharp_.rows) row = memory.take<std::int16_t, 2>(count_);
  for (SourceSites& row : sites_.rows) {
    row = {memory.take<std::int16_t>(count_), memory.take<std::int16_t>(count_)};
  }
}

Pairs SiteReader::luma(int y) {
  return luma_.get(job_->to.y, y, [&](Pairs row) {
    const int width = job_->source.width;
    const int top = (1 << depth_) - 1;
    const std::int16_t* words = reader_.words(0, job_->source.top + y);
    steps_->split_luma(row, words, top, width / 2);
    const int last = std::min<int>(static_cast<std::uint16_t>(words[width - 1]), top);
    for (std::int16_t* half : {row.even, row.odd}) {
      std::fill(half + width / 2, half + whole_granules(count_), static_cast<std::int16_t>(last));
    }
    row.odd[-1] = row.even[0];
  });
}

ChromaRows SiteReader::chroma(int row) {
  return chroma_.get(job_->to.y, row, [&](ChromaRows out) {
    const int source_row = job_->from.y.up(job_->to.y.first_pixel(row)).near;
    for (const int c : {0, 1}) {
      const std::int16_t* words = reader_.words(c + 1, source_row);
      if (depth_ == 10) {
        stretch_.chroma(*row_steps_, out[c], words, count_);
      } else {
        std::transform(words, words + count_, out[c], [codes = 1 << depth_](std::uint16_t word) {
          return static_cast<std::int16_t>(std::min<int>(word, codes - 1) - codes / 2);
        });
      }
      repeat_edges(out[c], count_);
    }
  });
}

SourceSites SiteReader::sites(int row) {
  const ChromaAxis& axis = job_->to.y;
  return sites_.get(axis, row, [&](SourceSites out) {
    const auto [pixels, weights] = axis.down(row);
    const LumaFilter filter{{luma(pixels[0]), luma(pixels[1]), luma(pixels[2])},
                            axis.halved ? weights : std::array{4, 4, 0},
                            job_->to.x.phase == 0};
    steps_->find_sites(out, filter, chroma(row), job_->detail_weights, depth_ - 10, count_);
    // What lies past the ends has no detail.
    out.strength[-1] = 0;
    std::fill(out.strength + count_, out.strength + whole_granules(count_) + 1, 0);
  });
}

ChromaRows SiteReader::sharp_chroma(int row) {
  const ChromaAxis& axis = job_->to.y;
  return sharp_.get(axis, row, [&](ChromaRows out) {
    const std::array rows{chroma(axis.neighbour(row, -1)), chroma(row),
                          chroma(axis.neighbour(row, 1))};
    const int most = 1 << (depth_ - 1);
    for (const int c : {0, 1}) {
      steps_->sharpen(out[c], {rows[0][c], rows[1][c], rows[2][c]}, {-most, most - 1}, count_);
      repeat_edges(out[c], count_);
    }
  });
}

void SiteReader::find_detail(int y, std::uint8_t* blocks) {
  const ChromaAxis::Up taps = job_->to.y.up(y);
  const SourceSites near = sites(taps.near);
  const SourceSites far = sites(taps.far);
  steps_->find_detail(blocks, luma(y), near, far, job_->to.x.phase == 0, count_);
  sites::mark_other_areas(*job_, y, {blocks, blocks + sites::blocks_in(job_->source.width)});
}

}  // namespace hdrcast::pixel
