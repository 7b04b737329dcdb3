// One picture's way through a plan: what every back end must agree on.
#pragma once

#include "core/pixel/chroma_axis.h"
#include "core/pixel/row_steps.h"
#include "core/pixel/samples.h"
#include "core/plan/plan.h"

namespace hdrcast::pixel {

// Whether a signal is read as the 10-bit integers of plan::Pixel.
constexpr bool fits_words(const colour::Signal& signal) {
  return signal.depth <= 10 && signal.model != colour::Model::rgb;
}

// What is added to the samples of a row, in turn, before they are rounded down.
using Thresholds = std::array<float, 8>;
inline constexpr Thresholds to_nearest{0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};

struct Job {
  // The plan must outlive the job. The target takes the source's scan.
  Job(const plan::Plan& what, const SourceFrame& input, const TargetFrame& output, bool dither);

  // The rows of a component that a band writes.
  [[nodiscard]] Band rows_of(int component, Band band) const;
  // For a row of any one component.
  [[nodiscard]] Thresholds thresholds(int row) const;
  // The codes that a component of the target may have.
  [[nodiscard]] CodeRange range(int component) const;
  // SL-HDR1 takes its 10-bit samples in full range, and they are stretched before the filters.
  [[nodiscard]] bool stretches_input() const;
  // From the words of a strip to the input's components.
  [[nodiscard]] std::array<WordScale, 3> word_scales() const;
  [[nodiscard]] bool keeps_alpha() const;

  const plan::Plan* plan;
  SourceFrame source;
  TargetFrame target;
  ChromaGrid from;
  ChromaGrid to;
  bool dithers;
  bool by_sites = false;          // As sites.h describes, and not pixel by pixel.
  bool keeps_components = false;  // Each sample comes from the one at its place, and no other.
};

}  // namespace hdrcast::pixel
