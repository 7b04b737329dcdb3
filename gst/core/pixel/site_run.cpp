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
  const int codes = 1 << depth_read(input);
  return {memory.take<std::int16_t>(codes), static_cast<std::size_t>(codes)};
}

}  // namespace

SiteRun::SiteRun(const Job& job, const Engine& engine, RowAllocator& memory)
    : job_(&job),
      engine_(&engine),
      source_(job, *engine.steps, *engine.site_steps, memory),
      detail_(job, engine.kernel, source_, memory),
      writer_(job.target, *engine.steps, memory, false),
      luma_in_place_(suits_steps(job.target, 0)),
      chroma_in_place_(suits_steps(job.target, 1) && suits_steps(job.target, 2)),
      luma_bits_(sites::luma_fraction_bits(job.plan->output)),
      luma_limits_(sites::luma_limits(job).with_fraction(luma_bits_)),
      greys_(take_greys(job.plan->input, memory)),
      luma_(memory.take<std::int16_t>(2 * whole_granules(job.source.chroma_width()))),
      target_ahead_(job.target, job.to.y, job.to.y.halved ? 0 : 1, 1, 0),
      source_ahead_(job.source, job.from.y, job.to.y.halved ? 4 : 1, 2, 0) {
  const int count = job.source.chroma_width();
  for (MappedSites& row : mapped_.rows()) {
    row.offsets = memory.take<std::int16_t>(count);
    row.fine = memory.take<std::int16_t, 2>(count);
    row.own = memory.take<std::int16_t, 2>(count);
  }
}

void SiteRun::run(Band band) {
  band_ = band;
  map_greys();
  job_->for_rows_of(
      band, [&](int y) { map_row(y); },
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
  return mapped_.get(job_->to.y, row, [&](MappedSites& result) { map_sites(row, result); });
}

void SiteRun::map_sites(int row, MappedSites& result) {
  const ChromaAxis& axis = job_->to.y;
  const Band own = job_->rows_of(1, band_);
  const bool in_place = chroma_in_place_ && row >= own.begin && row < own.end;
  result.codes = in_place ? ChromaRows{in_frame(1, row), in_frame(2, row)} : result.own;
  const Rounding rounding = rounding_of(job_->thresholds(row), plan::chroma_fraction_bits);
  const CodeRange range = job_->range(1);
  // Memory keeps up only if it is asked evenly. So the target's rows are fetched beside the work at
  // the sites, and the source's beside that on luma.
  Prefetcher ahead;
  const int y = axis.first_pixel(row);
  target_ahead_.add_rows_after(y, ahead);
  if (axis.halved) target_ahead_.add_rows_after(y + axis.fields, ahead);
  source_.for_each_strip(row, result.fine, [&](Strip strip, const std::int16_t* means) {
    constexpr int bites_between_steps = 4;
    const SiteSteps& steps = *engine_->site_steps;
    const int first = strip.places.first.x / 2;
    const int size = static_cast<int>(strip.size);
    strip.ahead = &ahead;
    ahead.fetch(bites_between_steps);
    engine_->kernel.run(strip);
    ahead.fetch(bites_between_steps);
    steps.subtract_greys(result.offsets + first, strip.y, means, greys_, size);
    for (const int c : {0, 1}) {
      ahead.fetch(bites_between_steps);
      steps.round_chroma(result.codes[c] + first, result.fine[c] + first, rounding, range, size);
    }
  });
  repeat_edges(result.offsets, job_->source.chroma_width());
}

std::int16_t* SiteRun::in_frame(int component, int row) const {
  return reinterpret_cast<std::int16_t*>(job_->target.row(component, row));
}

void SiteRun::map_row(int y) {
  const ChromaAxis& axis = job_->to.y;
  if (!axis.halved || axis.in_field(y) % 2 == 0) {  // Two rows share the fetching of their chroma.
    ahead_.fetch(ahead_.bites_left());
    ahead_ = {};
    source_ahead_.add_rows_after(y, ahead_);
    if (axis.halved) source_ahead_.add_rows_after(y + axis.fields, ahead_);
  }
  if (y < band_.begin || y >= band_.end) {
    detail_.map_row(y, nullptr, ahead_);
    return;
  }
  const ChromaAxis::Up taps = axis.up(y);
  const LumaMapping mapping{greys_,
                            mapped(taps.near).offsets,
                            mapped(taps.far).offsets,
                            taps.far_weight,
                            luma_limits_,
                            rounding_of(job_->thresholds(y), luma_bits_),
                            luma_in_place_ ? in_frame(0, y) : luma_,
                            luma_in_place_ ? job_->target.info().shift_in_word() : 0,
                            &ahead_};
  detail_.map_row(y, &mapping, ahead_);
  if (!luma_in_place_) writer_.write(0, y, luma_);
}

void SiteRun::write_chroma(int row, const ChromaAxis::Down& taps) {
  const MappedSites& sites = mapped(row);
  const Rounding rounding = rounding_of(job_->thresholds(row), plan::chroma_fraction_bits);
  detail_.replace_chroma(row, taps, sites.fine, rounding, sites.codes);
  if (chroma_in_place_) return;
  for (const int component : {1, 2}) writer_.write(component, row, sites.codes[component - 1]);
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
    return static_cast<int>(
        std::count_if(blocks, blocks + sites::blocks_in(job.source.width), std::identity()));
  });
}

}  // namespace hdrcast::pixel
