#include "core/pixel/site_run.h"

#include <numeric>
#include <utility>

namespace hdrcast::pixel {
namespace {

Rounding rounding_of(const Thresholds& thresholds, int bits) {
  Rounding rounding{.bits = bits};
  std::ranges::transform(thresholds, rounding.offsets.begin(), [bits](float threshold) {
    return static_cast<std::int16_t>(threshold * static_cast<float>(1 << bits));
  });
  return rounding;
}

std::span<std::int16_t> take_greys(const colour::Signal& input, RowAllocator& memory) {
  const int codes = 1 << sites::depth_read(input);
  return {memory.take<std::int16_t>(codes), static_cast<std::size_t>(codes)};
}

}  // namespace

SiteRun::SiteRun(const Job& job, const Engine& engine, RowAllocator& memory)
    : job_(&job),
      engine_(&engine),
      source_(job, *engine.steps, *engine.site_steps, memory),
      detail_(job, engine.kernel, source_, memory),
      writer_(job.target, *engine.steps, memory, false),
      luma_bits_(sites::luma_bits - job.plan->output.depth),
      greys_(take_greys(job.plan->input, memory)),
      luma_(memory.take<std::int16_t>(job.source.width)),
      target_ahead_(job.target, job.to.y, 1, 1, 1),
      source_ahead_(job.source, job.from.y, job.to.y.halved ? 4 : 1, 2, 0) {
  const int count = job.source.chroma_width();
  for (MappedSites& row : mapped_) {
    row.offsets = memory.take<std::int16_t>(count);
    row.codes = memory.take<std::int16_t, 2>(count);
  }
}

void SiteRun::run(Band band) {
  map_greys();
  job_->for_rows_of(
      band, [&](int y) { map_row(y, band); },
      [&](int row, const ChromaAxis::Down& taps) { write_chroma(row, taps); });
}

void SiteRun::map_greys() {
  std::iota(greys_.begin(), greys_.end(), 0);
  for (std::size_t i = 0; i < greys_.size(); i += strip_capacity) {
    std::array<StripBuffer<std::int16_t>, 2> chroma{};
    engine_->kernel.run({&greys_[i],
                         chroma[0].data(),
                         chroma[1].data(),
                         strip_capacity,
                         {sites::place_of_greys(*job_), 0}});
  }
  const auto [lowest, highest] = job_->range(0).with_fraction(luma_bits_);
  for (std::int16_t& grey : greys_) {
    grey = static_cast<std::int16_t>(std::clamp<int>(grey, lowest, highest));
  }
}

const SiteRun::MappedSites& SiteRun::mapped(int row) {
  const ChromaAxis& axis = job_->to.y;
  MappedSites& result = mapped_[axis.in_field(row) % mapped_.size()];
  if (std::exchange(result.row, row) == row) return result;

  const SourceSites sites = source_.sites(row);
  const ChromaRows source = source_.chroma(row);
  const SiteSteps& steps = *engine_->site_steps;
  const Rounding rounding = rounding_of(job_->thresholds(row), plan::chroma_fraction_bits);
  const int frame_row = job_->source.frame_row(axis.first_pixel(row));
  const int count = job_->source.chroma_width();
  const int padded = static_cast<int>(whole_granules(count));
  for (int i = 0; i < padded; i += strip_capacity) {
    const int size = std::min<int>(strip_capacity, padded - i);
    std::int16_t* luma = result.offsets + i;
    const std::array chroma{result.codes[0] + i, result.codes[1] + i};
    std::copy_n(sites.mean + i, size, luma);
    for (const int c : {0, 1}) {
      engine_->steps->blend(chroma[c], source[c] + i, source[c] + i, 0, size);
    }
    engine_->kernel.run({luma, chroma[0], chroma[1], static_cast<std::size_t>(size),
                         {{2 * i, frame_row}, 2}, &ahead_});
    steps.subtract_greys(luma, luma, sites.mean + i, greys_, size);
    for (std::int16_t* codes : chroma) {
      steps.round_chroma(codes, codes, rounding, job_->range(1), size);
    }
  }
  repeat_edges(result.offsets, count);
  return result;
}

void SiteRun::map_row(int y, Band band) {
  ahead_.fetch(ahead_.bites_left());
  ahead_ = {};
  target_ahead_.add_rows_after(y, ahead_);
  source_ahead_.add_rows_after(y, ahead_);

  const bool writes = y >= band.begin && y < band.end;
  const Rounding rounding = rounding_of(job_->thresholds(y), luma_bits_);
  if (writes) {
    const ChromaAxis::Up taps = job_->to.y.up(y);
    const LumaMapping mapping{greys_,
                              mapped(taps.near).offsets,
                              mapped(taps.far).offsets,
                              taps.far_weight,
                              job_->to.x.widening(),
                              sites::luma_limits(*job_).with_fraction(luma_bits_),
                              rounding};
    engine_->site_steps->map_luma(luma_, source_.luma(y), mapping, job_->source.chroma_width(),
                                  ahead_);
  }
  detail_.map_row(y, rounding, luma_, ahead_);
  if (writes) writer_.write(0, y, luma_);
}

void SiteRun::write_chroma(int row, const ChromaAxis::Down& taps) {
  const ChromaRows codes = mapped(row).codes;
  detail_.replace_chroma(taps, rounding_of(job_->thresholds(row), plan::chroma_fraction_bits), codes);
  for (const int component : {1, 2}) writer_.write(component, row, codes[component - 1]);
}

bool is_mostly_detail(const Job& job, Backend backend, RowMemory& memory) {
  const auto take = [&](RowAllocator& rows) {
    return std::pair(SiteReader(job, row_steps_of(backend), site_steps_of(backend), rows),
                     take_block_flags(job, rows));
  };
  RowAllocator counter;
  take(counter);
  memory.reserve(counter.used());
  RowAllocator rows = memory.allocator();
  auto taken = take(rows);
  return sites::is_mostly_detail(job, [&](int y) {
    auto& [source, blocks] = taken;
    source.find_detail(y, blocks);
    return static_cast<int>(std::count_if(blocks, blocks + sites::blocks_in(job.source.width), std::identity()));
  });
}

}  // namespace hdrcast::pixel
