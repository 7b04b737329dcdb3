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

// Fewer bits are widened to these.
constexpr int depth_read(const colour::Signal& input) { return std::max(input.depth, 10); }

// What is added to the samples of a row, in turn, before they are rounded down.
using Thresholds = std::array<float, 8>;
inline constexpr Thresholds to_nearest{0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};

using DetailWeights = std::array<std::uint8_t, 64>;

struct Job {
  // The plan must outlive the job. The target takes the source's scan.
  Job(const plan::Plan& what, const SourceFrame& input, const TargetFrame& output, bool dither);

  // The rows of a component that a band writes.
  [[nodiscard]] Band rows_of(int component, Band band) const;
  // Field by field, calls map(y) for the band's rows, and write(row, taps) for each row of its
  // chroma as soon as that has its taps. They can need a row from each side, which is then mapped
  // twice.
  void for_rows_of(Band band, const auto& map, const auto& write) const {
    const ChromaAxis& axis = to.y;
    const Band chroma = rows_of(1, band);
    for (int field = 0; field < axis.fields; ++field) {
      int y = band.begin + field;
      int row = chroma.begin + field;
      if (row < chroma.end) y = std::min(y, axis.down(row).pixels.front());
      for (; row < chroma.end; row += axis.fields) {
        const ChromaAxis::Down taps = axis.down(row);
        for (; y <= taps.pixels.back(); y += axis.fields) map(y);
        write(row, taps);
      }
      for (; y < band.end; y += axis.fields) map(y);
    }
  }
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
  bool by_sites = false;           // As sites.h describes, and not pixel by pixel.
  DetailWeights detail_weights{};  // For that.
  bool keeps_components = false;   // Each sample comes from the one at its place, and no other.
};

}  // namespace hdrcast::pixel
