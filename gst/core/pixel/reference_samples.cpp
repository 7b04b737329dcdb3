#include "core/pixel/reference_samples.h"

#include <cmath>

#include "core/plan/reference.h"

namespace hdrcast::pixel {

double ComponentReader::own(int component, int x, int y) const {
  return sample(component, word(component, job_->source.left + x, job_->source.top + y)) /
         span(component);
}

Coding ComponentReader::coding(int component) const {
  return coding_of(job_->plan->input, job_->source.layout, component);
}

int ComponentReader::word(int component, int x, int y) const {
  return gain() * code_at(job_->source, component, x, y);
}

int ComponentReader::span(int component) const {
  return stretches_ ? 1023 : gain() * coding(component).span;
}

double ComponentReader::sample(int component, int word) const {
  if (job_->source.info().storage == Storage::halves) return float_from_half(word);
  const int above_zero = word - gain() * coding(component).zero;
  if (!stretches_) return above_zero;
  const colour::Quantisation q = job_->plan->input.quantisation_at_10_bits();
  return component == 0 ? plan::full_range_luma(word, q) : plan::full_range_chroma(above_zero, q);
}

double ComponentReader::upsampled(int component, int x, int y) const {
  const double exact = between(job_->from.y.up(y), [&](int row) {
    return between(job_->from.x.up(x),
                   [&](int i) { return sample(component, word(component, i, row)); });
  });
  constexpr int unit = 1 << plan::chroma_fraction_bits;
  return (in_words_ ? std::floor(exact * unit + 0.5) / unit : exact) / span(component);
}

void write_component(const Job& job, int component, int x, int y, double value) {
  const TargetFrame& target = job.target;
  const Coding coding = coding_of(job.plan->output, target.layout, component);
  const double sample = coding.zero + coding.span * value;
  if (target.info().storage == Storage::halves) {
    set_code(target, component, x, y, half_from_float(static_cast<float>(sample)));
    return;
  }
  // An exact half goes up, whatever the arithmetic has lost.
  constexpr double slack = 1e-9;
  const Thresholds thresholds = component == fourth_component ? to_nearest : job.thresholds(y);
  const double code = std::floor(sample + thresholds[x % thresholds.size()] + slack);
  const auto [lowest, highest] = job.range(component);
  set_code(target, component, x, y, static_cast<int>(std::clamp<double>(code, lowest, highest)));
}

void clear_spare_bits(const TargetFrame& target, Band band) {
  if (target.info().storage != Storage::v210) return;
  for (int y = band.begin; y < band.end; ++y) {
    std::fill_n(target.row(0, y), target.info().row_bytes(0, target.width), 0);
  }
}

}  // namespace hdrcast::pixel
