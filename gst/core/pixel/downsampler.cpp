#include "core/pixel/downsampler.h"

namespace hdrcast::pixel {

template <class Sample>
Downsampler<Sample>::Downsampler(const Job& job, const RowSteps& steps, RowAllocator& memory)
    : job_(&job), steps_(&steps), writer_(job.target, steps, memory, !in_words) {
  const ChromaAxis& y = job.to.y;
  const int count = job.target.chroma_width();
  if (y.halved) {
    slots_ = y.fields == 1 && y.phase == ChromaAxis::midway ? 2 : 4;
    result_ = memory.take<Sample, 2>(count);
  }
  for (int i = 0; job.to.x.halved && i < slots_; ++i) recent_[i] = memory.take<Sample, 2>(count);
}

template <class Sample>
void Downsampler<Sample>::write(int component, int row, Sample* samples) {
  if constexpr (in_words) {
    writer_.write(component, row, samples);
  } else {
    writer_.write(component, row, samples,
                  coding_of(job_->plan->output, job_->target.layout, component),
                  job_->range(component), job_->thresholds(row));
  }
}

template <class Sample>
void Downsampler<Sample>::write_luma(int y, Sample* luma) {
  write(0, y, luma);
}

template <class Sample>
void Downsampler<Sample>::add_chroma(int y, const std::array<Sample*, 3>& rows) {
  const ChromaAxis& x = job_->to.x;
  if (!x.halved) {
    slot(y) = {rows[1], rows[2]};
    return;
  }
  const bool cosited = x.is_cosited() && !x.held;
  for (const int component : {1, 2}) {
    // Edges repeat.
    Sample* wide = rows[component];
    wide[-1] = wide[0];
    wide[x.size] = wide[x.size - 1];
    Sample* out = slot(y)[component - 1];
    if constexpr (in_words) {
      steps_->narrow(out, wide, cosited, job_->target.chroma_width());
    } else {
      steps_->narrow_floats(out, wide, cosited, job_->target.chroma_width());
    }
  }
}

template <class Sample>
void Downsampler<Sample>::write_chroma(int row, const ChromaAxis::Down& taps) {
  const int count = job_->target.chroma_width();
  const bool filters = job_->to.y.halved;
  for (const int component : {1, 2}) {
    const auto tap = [&](int i) { return slot(taps.pixels[i])[component - 1]; };
    Sample* out = filters ? result_[component - 1] : tap(0);
    if constexpr (in_words) {
      const int bits = plan::chroma_fraction_bits + (job_->to.x.halved ? 2 : 0);
      steps_->round_chroma(out, {tap(0), tap(1), tap(2)}, taps.weights, bits,
                           job_->range(component), count);
    } else if (filters) {
      const auto share = [&](int i) { return static_cast<float>(taps.weights[i]) / tap_unit; };
      steps_->mix(out, {tap(0), tap(1), tap(2)}, {share(0), share(1), share(2)}, count);
    }
    write(component, row, out);
  }
}

template class Downsampler<std::int16_t>;
template class Downsampler<float>;

}  // namespace hdrcast::pixel
