// Measures luminance on an even grid of pixels, and keeps the place of each reading.
#pragma once

#include "core/analysis/histogram.h"
#include "core/pixel/renderer.h"

namespace hdrcast::scope {

struct Readings {
  int columns = 0;
  std::vector<std::uint16_t> codes;  // Row by row, as analysis::Histogram codes them.
  analysis::Histogram histogram;
};

class Probe {
 public:
  // The plan's source stages say what light the codes stand for. Its output is not used.
  void prepare(plan::Plan plan);
  // Of at most so many columns and rows. The frame has the depth of the plan's input.
  const Readings& read(const pixel::SourceFrame& frame, int columns, int rows);

 private:
  pixel::Renderer renderer_;
  std::array<std::vector<std::uint8_t>, 3> picked_;
  std::vector<std::uint16_t> light_;
  Readings readings_;
};

}  // namespace hdrcast::scope
