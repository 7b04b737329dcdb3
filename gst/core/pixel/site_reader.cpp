#include "core/pixel/site_reader.h"

namespace hdrcast::pixel {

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
      depth_(depth_read(job.plan->input)),
      reads_in_place_(suits_steps(job.source, 0)),
      words_{reads_in_place_ ? job.source.info().shift_in_word() : 0, (1 << depth_) - 1},
      spare_(memory.take<std::int16_t, 2>(count_)) {
  luma_.rows() = memory.take<std::int16_t, 4>(reads_in_place_ ? 0 : 2 * whole_granules(count_));
  for (ChromaRows& row : chroma_.rows()) row = memory.take<std::int16_t, 2>(count_);
  for (SourceSites& row : sites_.rows()) {
    row = {memory.take<std::int16_t>(count_), memory.take<std::int16_t>(count_)};
  }
}

const std::int16_t* SiteReader::luma(int y) {
  const SourceFrame& frame = job_->source;
  if (reads_in_place_) {
    return reinterpret_cast<const std::int16_t*>(frame.row(0, frame.top + y)) + frame.left;
  }
  return luma_.get(job_->to.y, y, [&](std::int16_t* row) {
    std::int16_t* end = std::copy_n(reader_.words(0, frame.top + y), frame.width, row);
    std::fill(end, row + 2 * whole_granules(count_), end[-1]);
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

void SiteReader::find_sites(int row, SourceSites out, ChromaRows rows, const StripUser& use) {
  const ChromaAxis& axis = job_->to.y;
  const ChromaAxis::Down taps = axis.down(row);
  const std::array pixels{luma(taps.pixels[0]), luma(taps.pixels[1]), luma(taps.pixels[2])};
  const ChromaRows colour = chroma(row);
  const int y = job_->source.frame_row(axis.first_pixel(row));
  const int padded = static_cast<int>(whole_granules(count_));
  StripBuffer<std::int16_t> samples;
  for (int i = 0; i < padded; i += strip_capacity) {
    SiteSearch search{.weights = taps.weights,
                      .words = words_,
                      .cosited = job_->to.x.is_cosited(),
                      .chroma = {colour[0] + i, colour[1] + i},
                      .detail_weights = &job_->detail_weights,
                      .extra_bits = depth_ - 10};
    for (std::size_t r = 0; r < pixels.size(); ++r) {
      search.luma[r] = pixels[r] + 2 * std::ptrdiff_t{i};
      search.before += taps.weights[r] * words_.code_of(search.luma[r][i == 0 ? 0 : -1]);
    }
    const Strip strip{samples.data(),
                      rows[0] + i,
                      rows[1] + i,
                      std::min<std::size_t>(strip_capacity, padded - i),
                      {{2 * i, y}, 2}};
    steps_->find_sites({out.mean + i, out.strength + i}, strip, search);
    if (use) use(strip, out.mean + i);
  }
  // What lies past the ends has no detail.
  out.strength[-1] = 0;
  std::fill(out.strength + count_, out.strength + whole_granules(count_) + 1, 0);
}

void SiteReader::for_each_strip(int row, ChromaRows rows, const StripUser& use) {
  find_sites(row, sites_.claim(job_->to.y, row), rows, use);
}

SourceSites SiteReader::sites(int row) {
  return sites_.get(job_->to.y, row, [&](SourceSites out) { find_sites(row, out, spare_, {}); });
}

void SiteReader::find_detail(int y, std::uint8_t* blocks, const LumaMapping* mapping) {
  const ChromaAxis::Up taps = job_->to.y.up(y);
  const SourceSites near = sites(taps.near);
  const SourceSites far = sites(taps.far);
  steps_->map_luma(blocks, {luma(y), words_, near, far, taps.is_midway(), job_->to.x.is_cosited()},
                   mapping, count_);
  sites::mark_other_areas(*job_, y, {blocks, blocks + sites::blocks_in(job_->source.width)});
}

}  // namespace hdrcast::pixel
