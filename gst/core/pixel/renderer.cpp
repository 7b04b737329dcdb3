#include "core/pixel/renderer.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/pixel/reference_rows.h"
#include "core/pixel/reference_sites.h"
#include "core/pixel/site_run.h"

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

void Renderer::prepare(plan::Plan plan, Backend backend) {
  plan_ = std::move(plan);
  backend_ = backend;
  weights_.reset();
  engine_.reset();
}

void Renderer::set_dither(bool dither) {
  if (std::exchange(dither_, dither) != dither) engine_.reset();
}

const DetailWeights& Renderer::weights_for(const Job& job) {
  if (const plan::Place place = sites::place_of_greys(job); !weights_ || weights_->first != place) {
    weights_.emplace(place, sites::weigh_detail(job));
  }
  return weights_->second;
}

void Renderer::render(const SourceFrame& source, const TargetFrame& target, int threads) {
  Job job(plan_, source, target, dithers());
  const bool reference = backend_ == Backend::reference;
  if (wants_sites(job, rate_)) {
    job.detail_weights = weights_for(job);
    job.by_sites = reference ? !is_mostly_detail_by_reference(job)
                             : !is_mostly_detail(job, backend_, memory_.front());
  }
  if (std::exchange(by_sites_, job.by_sites) != job.by_sites) engine_.reset();
  if (!reference && !engine_) engine_.emplace(job, backend_);
  const std::size_t row_memory = reference ? 0 : row_memory_for(job, *engine_);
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
      if (!reference) {
        render_rows(job, *engine_, memory_[worker], band);
      } else if (job.by_sites) {
        render_reference_sites(job, band);
      } else {
        render_reference(job, band);
      }
    }
  });
}

}  // namespace hdrcast::pixel
