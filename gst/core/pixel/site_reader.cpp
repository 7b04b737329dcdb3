#include "core/pixel/site_reader.h"

#include <utility>

namespace hdrcast::pixel {

SiteReader::SiteReader(const Job& job, const RowSteps& row_steps, const SiteSteps& steps,
                       RowAllocator& memory)
    : job_(&job),
      row_steps_(&row_steps),
      steps_(&steps),
      reader_(job.source, row_steps, memory),
      stretch_(job.plan->input, job.stretches_input()),
      count_(job.source.chroma_width()),
      blocks_(reinterpret_cast<std::uint8_t*>(
          memory.take<std::int16_t>(sites::blocks_in(job.source.width)))) {
  const auto take = [&] { return memory.take<std::int16_t>(count_); };
  for (auto& slot : luma_) slot.row = {take(), take()};
  for (auto& slot : sites_) slot.row = {{take(), take()}, take(), take()};
}

LumaPairs SiteReader::luma(int y) {
  auto& [number, row] = luma_[job_->to.y.in_field(y) % luma_.size()];
  if (std::exchange(number, y) == y) return row;
  const int width = job_->source.width;
  const int top = (1 << sites::depth_read(job_->plan->input)) - 1;
  const std::int16_t* words = reader_.words(0, job_->source.top + y);
  steps_->split_luma(row, words, top, width / 2);
  const auto last =
      static_cast<std::int16_t>(std::min<int>(static_cast<std::uint16_t>(words[width - 1]), top));
  for (std::int16_t* half : {row.even, row.odd}) {
    std::fill(half + width / 2, half + whole_granules(count_), last);
  }
  row.odd[-1] = row.even[0];
  return row;
}

void SiteReader::read_chroma(int component, int row, std::int16_t* out) {
  const std::int16_t* words = reader_.words(component, row);
  if (fits_words(job_->plan->input)) {
    stretch_.chroma(*row_steps_, out, words, count_);
  } else {
    const int top = job_->source.info().top_code();
    std::transform(words, words + count_, out, [top](std::uint16_t word) {
      return static_cast<std::int16_t>(std::min<int>(word, top) - (top + 1) / 2);
    });
  }
  repeat_edges(out, count_);
}

const SourceSites& SiteReader::sites(int row) {
  const ChromaAxis& axis = job_->to.y;
  auto& [number, found] = sites_[axis.in_field(row) % sites_.size()];
  if (std::exchange(number, row) == row) return found;
  const auto [pixels, weights] = axis.down(row);
  const std::array rows{luma(pixels[0]), luma(pixels[1]), luma(pixels[2])};
  const int source_row = job_->from.y.up(axis.first_pixel(row)).near;
  for (const int component : {1, 2}) {
    read_chroma(component, source_row, found.chroma[component - 1]);
  }
  steps_->find_sites(found, rows, axis.halved ? weights : std::array{4, 4, 0},
                     job_->to.x.phase == 0, sites::strength_shift(job_->plan->input), count_);
  // What lies past the end has no detail.
  std::fill(found.strength + count_, found.strength + whole_granules(count_), 0);
  return found;
}

std::span<const std::uint8_t> SiteReader::detail(int y) {
  const ChromaAxis::Up taps = job_->to.y.up(y);
  const SourceSites& near = sites(taps.near);
  const SourceSites& far = sites(taps.far);
  steps_->find_detail(blocks_, luma(y), near, far, count_);
  const std::span blocks(blocks_, sites::blocks_in(job_->source.width));
  sites::mark_other_areas(*job_, y, blocks);
  return blocks;
}

}  // namespace hdrcast::pixel
