#include "core/pixel/job.h"

#include "core/plan/reference.h"

namespace hdrcast::pixel {
namespace {

// Bayer's matrix, from 0 to 63.
constexpr int dither_rank(int x, int y) {
  int rank = 0;
  for (int bit = 0; bit < 3; ++bit) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return rank;
}

// They are symmetric about a half, so add no bias, and stop short of 0 and 1, so leave whole codes.
constexpr auto dither_thresholds = [] {
  std::array<Thresholds, 8> rows{};
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < 8; ++x) rows[y][x] = (static_cast<float>(dither_rank(x, y)) + 0.5F) / 64;
  }
  return rows;
}();

}  // namespace

Job::Job(const plan::Plan& what, const SourceFrame& input, const TargetFrame& output, bool dither)
    : plan(&what), source(input), target(output), from(grid_of(input)), dithers(dither) {
  target.scan = source.scan;
  target.extra_chroma_row = target.extra_chroma_row && target.scan == Scan::interleaved;
  to = grid_of(target);
  if (!keeps_signals(what)) return;
  // No change of matrix lets luma into chroma, so chroma can stay on its grid.
  from.x.held = to.x.held = from.x.has_grid_of(to.x);
  from.y.held = to.y.held = from.y.has_grid_of(to.y);
  keeps_components = from.x.held && from.y.held &&
                     what.input.components_from_signals() == what.output.components_from_signals();
}

Band Job::rows_of(int component, Band band) const {
  const int shift = target.info().y_shift(component);
  return {band.begin >> shift,
          band.end == target.height ? target.rows(component) : band.end >> shift};
}

// Each field has the whole pattern: alternate rows of it differ in their means.
Thresholds Job::thresholds(int row) const {
  return dithers ? dither_thresholds[to.y.in_field(row) % dither_thresholds.size()] : to_nearest;
}

// Codes that are only passed on stay as they came.
CodeRange Job::range(int component) const {
  const LayoutInfo& info = target.info();
  const bool passes_on = keeps_components && info.depth >= source.info().depth;
  const bool whole = plan->output.full_range || component == fourth_component || passes_on;
  return usable_codes(info.depth, whole);
}

bool Job::stretches_input() const {
  return fits_words(plan->input) && std::holds_alternative<plan::Reconstruction>(plan->source);
}

std::array<WordScale, 3> Job::word_scales() const {
  const colour::Signal& input = plan->input;
  colour::Quantisation q =
      fits_words(input) ? input.quantisation_at_10_bits() : input.quantisation();
  if (stretches_input()) q = {0, 1023, 1023};
  const int codes = 1 << depth_read(input);
  const int bias = codes / 2 << plan::chroma_fraction_bits;
  const WordScale chroma{2 * bias, static_cast<float>(bias),
                         1 / static_cast<float>(q.chroma_span << plan::chroma_fraction_bits), bias};
  return {{{codes - 1, static_cast<float>(q.black), 1 / static_cast<float>(q.luma_span)},
           chroma,
           chroma}};
}

bool Job::keeps_alpha() const { return has_alpha(source.layout) && has_alpha(target.layout); }

}  // namespace hdrcast::pixel
