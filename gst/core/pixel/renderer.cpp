#include "core/pixel/renderer.h"

#include <algorithm>
#include <atomic>

#include "core/pixel/reference_rows.h"

namespace hdrcast::pixel {
namespace {

// A band reads rows beyond each end, so very thin ones waste work.
constexpr int thinnest_band = 4 * Band::granule;
// Several bands to a thread let the others make up for one that the system holds back.
constexpr int bands_per_thread = 4;
// All threads' row buffers together stay below this.
constexpr std::size_t row_memory_limit = 8 << 20;

int useful_threads(int requested, int height, std::size_t row_memory) {
  const int affordable = row_memory > 0 ? row_memory_limit / row_memory : max_threads;
  return threads_for(requested, std::min(affordable, height / thinnest_band));
}

}  // namespace

const RowSteps& row_steps_of(Backend backend) {
  const bool highway = backend == Backend::automatic || backend == Backend::highway;
  return highway ? highway_row_steps() : orc_row_steps();
}

void Renderer::prepare(plan::Plan plan, Backend backend) {
  plan_ = std::move(plan);
  backend_ = backend;
  make_engine();
}

void Renderer::set_dither(bool dither) {
  const bool dithered = dithers();
  dither_ = dither;
  if (dithers() != dithered) make_engine();
}

void Renderer::make_engine() {
  engine_ = {&row_steps_of(backend_)};
  if (backend_ == Backend::reference) return;
  const bool orc = backend_ == Backend::orc;
  // A Strip's luma comes out already rounded, too late for dither.
  if (fits_strip(plan_) && !dithers()) {
    engine_.kernel = orc ? make_orc_kernel(plan_) : make_highway_kernel(plan_);
  } else {
    engine_.deep_kernel = orc ? make_orc_deep_kernel(plan_) : make_highway_deep_kernel(plan_);
  }
}

void Renderer::render(const SourceFrame& source, const TargetFrame& target, int threads) {
  const Job job(plan_, source, target, dithers());
  const bool reference = backend_ == Backend::reference;
  const std::size_t row_memory = reference ? 0 : row_memory_for(job, engine_);
  const int height = source.height;
  if (const int wanted = useful_threads(threads, height, row_memory); wanted != wanted_workers_) {
    workers_ = std::make_unique<Workers>(wanted);
    wanted_workers_ = wanted;
    memory_.resize(workers_->count());
  }
  for (RowMemory& memory : memory_) memory.reserve(row_memory);

  const int share = workers_->count() == 1 ? height + Band::granule
                                           : height / (bands_per_thread * workers_->count());
  const int band_height = std::max(thinnest_band, share - share % Band::granule);
  std::atomic<int> next_row = 0;
  workers_->run([&](int worker) {
    for (int begin = 0; (begin = next_row.fetch_add(band_height)) < height;) {
      const Band band{begin, std::min(begin + band_height, height)};
      if (reference) {
        render_reference(job, band);
      } else {
        render_rows(job, engine_, memory_[worker], band);
      }
    }
  });
}

}  // namespace hdrcast::pixel
