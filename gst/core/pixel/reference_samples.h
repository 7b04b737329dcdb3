// How the reference back end reads and writes single samples.
#pragma once

#include "core/pixel/job.h"

namespace hdrcast::pixel {

// Gives components as colour::Signal scales them. The job must outlive it.
class ComponentReader {
 public:
  explicit ComponentReader(const Job& job)
      : job_(&job), in_words_(fits_words(job.plan->input)), stretches_(job.stretches_input()) {}

  // Of a pixel of the picture.
  [[nodiscard]] colour::Vector at(int x, int y) const {
    return {own(0, x, y), upsampled(1, x, y), upsampled(2, x, y)};
  }
  // Of a component that has a sample for each pixel.
  [[nodiscard]] double own(int component, int x, int y) const;

  // As code_at(), but codes of 8 bits are shifted up to 10.
  [[nodiscard]] int word(int component, int x, int y) const;
  // Less its zero, and stretched if the job says so.
  [[nodiscard]] double sample(int component, int word) const;
  [[nodiscard]] int span(int component) const;

 private:
  [[nodiscard]] Coding coding(int component) const;
  [[nodiscard]] int gain() const { return in_words_ ? 1 << (10 - job_->plan->input.depth) : 1; }
  [[nodiscard]] double upsampled(int component, int x, int y) const;

  const Job* job_;
  bool in_words_;
  bool stretches_;
};

// Interpolates between value(near) and value(far).
double between(ChromaAxis::Up taps, const auto& value) {
  return (value(taps.near) * (tap_unit - taps.far_weight) + value(taps.far) * taps.far_weight) /
         tap_unit;
}

// Rounds a component, and limits it to the job's range.
void write_component(const Job& job, int component, int x, int y, double value);
// v210 has bits that no sample covers.
void clear_spare_bits(const TargetFrame& target, Band band);

}  // namespace hdrcast::pixel
