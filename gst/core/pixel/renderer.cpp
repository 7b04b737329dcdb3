#include "core/pixel/renderer.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/pixel/passes.h"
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

// Legal but absurd metadata can make a tone curve nearly vertical. Where its argument comes through
// our approximations, only Orc's finer tables stay within a code.
bool magnifies_errors(const plan::Operations& operations) {
  const auto leaps = [](plan::ToneMap::Node a, plan::ToneMap::Node b) {
    return std::abs(a.level - b.level) > 0.02F * std::max(a.level, b.level) + 1.5e-4F;
  };
  const auto* tone = operations.find<plan::Tone>();
  return tone && !tone->measures_input &&
         std::ranges::adjacent_find(tone->map.nodes, leaps) != tone->map.nodes.end();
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
  const plan::Operations operations = lower(plan_);
  const bool orc = backend_ == Backend::orc || magnifies_errors(operations);
  const Passes& passes = orc ? orc_passes() : highway_passes();
  // A Strip's luma comes out already rounded, too late for dither.
  if (fits_words(plan_.input) && fits_words(plan_.output) && !keeps_signals(plan_) && !dithers()) {
    engine_.kernel = passes.fuse(operations);
    if (!engine_.kernel.run) engine_.kernel = make_float_kernel(operations, passes);
    allow_excursions(engine_.kernel, operations, passes);
  } else {
    engine_.deep_kernel = make_deep_kernel(operations, passes);
    allow_excursions(engine_.deep_kernel, operations, passes);
  }
  engine_.name = passes.name() + " " + engine_.kernel.name + engine_.deep_kernel.name;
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
