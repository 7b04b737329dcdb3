#include "core/pixel/rows.h"

#include <cstring>

#include "core/pixel/denormals.h"
#include "core/pixel/downsampler.h"
#include "core/pixel/prefetcher.h"
#include "core/pixel/site_run.h"
#include "core/pixel/upsampler.h"

namespace hdrcast::pixel {
namespace {

// Takes one component of a row from the source's coding to the target's.
class Recoder {
 public:
  Recoder(const Job& job, RowAllocator& memory, bool needed)
      : job_(&job), values_(memory.take<float>(needed ? job.source.width : 0)) {}

  void recode(int component, RowReader& reader, int source_row, RowWriter& writer, int row) const {
    const Coding in = coding_of(job_->plan->input, job_->source.layout, component);
    const Coding out = coding_of(job_->plan->output, job_->target.layout, component);
    // One factor, so that a change of depth alone is exact.
    reader.read(component, source_row, values_, in.zero,
                static_cast<float>(out.span) / static_cast<float>(in.span));
    writer.write(component, row, values_, {out.zero, 1}, job_->range(component),
                 component == fourth_component ? to_nearest : job_->thresholds(row));
  }

 private:
  const Job* job_;
  float* values_;
};

// For a job that keeps its components.
class CopyRun {
 public:
  CopyRun(const Job& job, const Engine& engine, RowAllocator& memory)
      : job_(&job),
        reader_(job.source, *engine.steps, memory),
        writer_(job.target, *engine.steps, memory, true),
        recoder_(job, memory, true) {}

  void run(Band band) {
    const SourceFrame& source = job_->source;
    const bool splits_group =
        source.info().storage == Storage::v210 && source.left % v210_group_pixels != 0;
    if (source.layout == job_->target.layout && !splits_group &&
        job_->plan->input.full_range == job_->plan->output.full_range) {
      copy(band);
    } else {
      recode(band);
    }
  }

 private:
  [[nodiscard]] int source_row(int component, int row) const {
    if (job_->source.info().y_shift(component) == 0) return job_->source.top + row;
    return job_->from.y.up(job_->to.y.down(row).pixels[0]).near;
  }

  void copy(Band band) const {
    const TargetFrame& target = job_->target;
    const LayoutInfo& info = target.info();
    for (int plane = 0; plane < info.planes(); ++plane) {
      const int component = info.first_component_in(plane);
      const std::ptrdiff_t start = info.row_bytes(plane, job_->source.left);
      const Band rows = job_->rows_of(component, band);
      for (int row = rows.begin; row < rows.end; ++row) {
        std::memcpy(target.row(plane, row),
                    job_->source.row(plane, source_row(component, row)) + start,
                    info.row_bytes(plane, target.width));
      }
    }
  }

  void recode(Band band) {
    const auto recode_row = [&](int component, int row) {
      recoder_.recode(component, reader_, source_row(component, row), writer_, row);
    };
    const Band chroma = job_->rows_of(1, band);
    for (int y = band.begin, row = chroma.begin; y < band.end; ++y, ++row) {
      if (job_->keeps_alpha()) recode_row(fourth_component, y);
      recode_row(0, y);
      if (row >= chroma.end) continue;
      for (const int component : {1, 2}) recode_row(component, row);
    }
  }

  const Job* job_;
  RowReader reader_;
  RowWriter writer_;
  Recoder recoder_;
};

// The kernel works on `Out`. Words can be read for a deep kernel, too.
template <class In, class Out>
class KernelRun {
 public:
  KernelRun(const Job& job, const Engine& engine, RowAllocator& memory)
      : job_(&job),
        engine_(&engine),
        up_(job.source, job.from, job.plan->input, job.stretches_input(), *engine.steps, memory),
        floats_(memory.take<float, 3>(std::is_same_v<In, Out> ? 0 : job.source.width)),
        down_(job, *engine.steps, memory),
        alpha_(job, memory, job.keeps_alpha()),
        target_ahead_(job.target, job.to.y, 0, 0, 1),
        source_ahead_(job.source, job.from.y, 1, 1, 0) {}

  void run(Band band) {
    job_->for_rows_of(
        band, [&](int y) { map_row(y, band); },
        [&](int row, const ChromaAxis::Down& taps) { down_.write_chroma(row, taps); });
  }

 private:
  void map_row(int y, Band band) {
    const std::array<Out*, 3> rows = read(y);
    const std::size_t width = whole_granules(job_->source.width);
    Prefetcher ahead;
    target_ahead_.add_rows_after(y, ahead);
    source_ahead_.add_rows_after(y, ahead);
    for (std::size_t x = 0; x < width; x += strip_capacity) {
      const std::size_t size = std::min(strip_capacity, width - x);
      const Places place{{static_cast<int>(x), job_->source.frame_row(y)}};
      if constexpr (std::is_integral_v<Out>) {
        engine_->kernel.run({rows[0] + x, rows[1] + x, rows[2] + x, size, place, &ahead});
      } else {
        engine_->deep_kernel.run({{rows[0] + x, rows[1] + x, rows[2] + x}, size, place, &ahead});
      }
      // Larger layouts need more than the kernel fetches.
      const std::size_t expected = (width - x - size) / strip_granule;
      const std::size_t left = ahead.bites_left();
      if (left > expected) ahead.fetch((left - expected) * size / (width - x));
    }
    if (job_->keeps_alpha()) {
      alpha_.recode(fourth_component, up_.reader(), job_->source.top + y, down_.writer(), y);
    }
    if (y >= band.begin && y < band.end) down_.write_luma(y, rows[0]);
    down_.add_chroma(y, rows);
  }

  std::array<Out*, 3> read(int y) {
    if constexpr (std::is_same_v<In, Out>) {
      return up_.read(y);
    } else {
      const auto& words = up_.read(y);
      for (std::size_t c = 0; c < words.size(); ++c) {
        engine_->steps->to_floats(floats_[c], words[c], scales_[c],
                                  whole_granules(job_->source.width));
      }
      return floats_;
    }
  }

  const Job* job_;
  const Engine* engine_;
  std::array<WordScale, 3> scales_ = job_->word_scales();
  Upsampler<In> up_;
  std::array<float*, 3> floats_;
  Downsampler<Out> down_;
  Recoder alpha_;
  Lookahead target_ahead_;
  Lookahead source_ahead_;
};

void with_run(const Job& job, const Engine& engine, RowAllocator& memory, const auto& use) {
  if (job.keeps_components) {
    use(CopyRun(job, engine, memory));
  } else if (job.by_sites) {
    use(SiteRun(job, engine, memory));
  } else if (engine.kernel.run) {
    use(KernelRun<std::int16_t, std::int16_t>(job, engine, memory));
  } else if (fits_words(job.plan->input)) {
    use(KernelRun<std::int16_t, float>(job, engine, memory));
  } else {
    use(KernelRun<float, float>(job, engine, memory));
  }
}

}  // namespace

std::size_t row_memory_for(const Job& job, const Engine& engine) {
  RowAllocator counter;
  with_run(job, engine, counter, [](const auto&) {});
  return counter.used();
}

void render_rows(const Job& job, const Engine& engine, RowMemory& memory, Band band) {
  [[maybe_unused]] const FlushedDenormals flushed;
  RowAllocator rows = memory.allocator();
  with_run(job, engine, rows, [&](auto&& run) { run.run(band); });
}

}  // namespace hdrcast::pixel
