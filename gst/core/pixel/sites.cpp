#include "core/pixel/sites.h"

#include <cmath>
#include <utility>

#include "core/plan/reference.h"

namespace hdrcast::pixel {

bool wants_sites(const Job& job, ChromaRate rate) {
  const plan::Plan& plan = *job.plan;
  if (rate == ChromaRate::pixel || keeps_signals(plan) || !job.from.x.halved ||
      !job.from.x.has_grid_of(job.to.x) || !job.from.y.has_grid_of(job.to.y)) {
    return false;
  }
  // TS 103 433-1 clause 7 defines every pixel.
  const bool defined = std::holds_alternative<plan::Reconstruction>(plan.source) && !plan.expansion;
  return rate == ChromaRate::site || !defined;
}

namespace sites {

plan::Place place_of_greys(const Job& job) {
  return {job.source.width / 2, job.source.frame_row(job.source.height / 2)};
}

DetailWeights weigh_detail(const Job& job) {
  constexpr int step = 16;
  constexpr int steps = std::tuple_size_v<DetailWeights>;
  const auto at_10_bits = [](colour::Signal signal) {
    signal.depth = 10;
    return signal.quantisation();
  };
  const colour::Quantisation in = at_10_bits(job.plan->input);
  const plan::ReferenceMapper map(*job.plan);
  const auto grey = [&, span = at_10_bits(job.plan->output).luma_span](int i) {
    const double luma = static_cast<double>(i * step - in.black) / in.luma_span;
    return span * map({luma, 0, 0}, place_of_greys(job))[0];
  };
  const int first = in.black / step;
  std::array<double, steps> slopes{};
  double start = grey(first);
  for (int i = first; i < steps; ++i) {
    const double end = grey(i + 1);
    slopes[i] = (end - std::exchange(start, end)) / step;
  }

  // Bend times chroma times distance is about the error, in codes. A sharper bend than the steps
  // can show is a corner, as where a trim cuts off the blacks.
  constexpr double tolerance = 3;
  constexpr double corner = 0.07;
  const auto slope = [&](int i) { return slopes[std::clamp(i, first, steps - 1)]; };
  DetailWeights weights{};
  for (int i = 0; i < steps; ++i) {
    const auto bend = [&](int d) {
      return std::max(std::abs(slope(i - d) - slope(i)), std::abs(slope(i + d) - slope(i))) /
             (step * d);
    };
    const double weight = std::max(bend(1), bend(2)) * detail_threshold / tolerance;
    weights[i] = bend(1) > corner
                     ? UINT8_MAX
                     : static_cast<std::uint8_t>(std::clamp<double>(weight, 1, UINT8_MAX));
  }
  return weights;
}

void mark_other_areas(const Job& job, int y, std::span<std::uint8_t> blocks) {
  const auto& grade = job.plan->grade;
  if (!grade || grade->areas.empty()) return;
  constexpr int reach = 2;  // From a block to the next site.
  const std::size_t own = grade->run_from(place_of_greys(job)).area;
  const int width = job.source.width;
  const ChromaAxis& axis = job.to.y;
  const ChromaAxis::Up taps = axis.up(y);
  for (const int row : {y, axis.first_pixel(taps.near), axis.first_pixel(taps.far)}) {
    for (int x = 0; x < width;) {
      const auto [area, end] = grade->run_from({x, job.source.frame_row(row)});
      const int first = std::max(x - reach, 0) / block_pixels;
      x = std::min(end, width);
      const int last = blocks_in(std::min(x + reach, width));
      if (area != own) std::ranges::fill(blocks.subspan(first, last - first), 1);
    }
  }
}

CodeRange luma_limits(const Job& job) {
  const plan::Plan& plan = *job.plan;
  const CodeRange whole = job.range(0);
  if (plan.lut) return whole;
  const auto* encoding = std::get_if<plan::Encoding>(&plan.target);
  const colour::Quantisation q = plan.output.quantisation();
  return {q.black, encoding && encoding->headroom > 1 ? whole.highest : q.black + q.luma_span};
}

bool is_mostly_detail(const Job& job, const std::function<int(int)>& blocks_with_detail) {
  constexpr int most_rows = 48;
  const int height = job.source.height;
  const int rows = std::min(height, most_rows);
  int wanted = (3 * rows * blocks_in(job.source.width) + 7) / 8;  // Blocks without detail.
  for (int i = 0; i < rows && wanted > 0; ++i) {
    wanted -= blocks_in(job.source.width) - blocks_with_detail((2 * i + 1) * height / (2 * rows));
  }
  return wanted > 0;
}

}  // namespace sites
}  // namespace hdrcast::pixel
