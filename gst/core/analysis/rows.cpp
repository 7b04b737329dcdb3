#include "core/analysis/rows.h"

#include <algorithm>

#include "core/pixel/passes.h"

namespace hdrcast::analysis {
namespace {

// The row steps make no negative codes, so chroma from floats is this much too high until picked.
constexpr int chroma_bias = 1024 << plan::chroma_fraction_bits;

}  // namespace

colour::Signal measured_signal(const colour::Signal& signal) {
  if (pixel::fits_words(signal)) return signal;
  colour::Signal measured = signal;
  measured.depth = 10;
  if (signal.model == colour::Model::rgb) measured.model = colour::Model::ycbcr;
  return measured;
}

Rows::Rows(const pixel::SourceFrame& frame, const colour::Signal& signal, pixel::Backend backend,
           int step)
    : frame_(frame),
      step_(step),
      steps_(&pixel::row_steps_of(backend)),
      quantisation_(measured_signal(signal).quantisation()),
      to_ycbcr_(plan::ycbcr_from_components(signal)),
      planes_{{{frame, 0}, {frame, 1}, {frame, 2}}} {
  pixel::RowAllocator counter;
  take_rows(signal, counter);
  memory_.reserve(counter.used());
  pixel::RowAllocator memory = memory_.allocator();
  take_rows(signal, memory);
}

void Rows::take_rows(const colour::Signal& signal, pixel::RowAllocator& memory) {
  if (pixel::fits_words(signal)) {
    words_.emplace(frame_, grid_of(frame_), signal, false, *steps_, memory);
    return;
  }
  floats_.emplace(frame_, grid_of(frame_), signal, false, *steps_, memory);
  mixed_ = memory.take<float>(frame_.width);
  selected_ = memory.take<std::int16_t, 3>(frame_.width);
}

// The first `count` of Y', Cb and Cr.
void Rows::quantise(const std::array<float*, 3>& components, int count) {
  for (int c = 0; c < count; ++c) {
    const float* values = components[c];
    if (is_rgb(frame_.layout)) {
      steps_->mix(mixed_, {components[0], components[1], components[2]},
                  pixel::to_float(to_ycbcr_[c]), frame_.width);
      values = mixed_;
    }
    const int span =
        c == 0 ? quantisation_.luma_span : quantisation_.chroma_span << plan::chroma_fraction_bits;
    pixel::Thresholds offsets;
    offsets.fill(static_cast<float>(c == 0 ? quantisation_.black : chroma_bias) + 0.5F);
    steps_->to_codes(selected_[c], values, static_cast<float>(span), offsets,
                     {0, c == 0 ? 1023 : 2 * chroma_bias}, frame_.width);
  }
}

std::span<const std::int16_t> Rows::luma(int y) {
  if (words_) selected_[0] = words_->read_luma(y);
  if (floats_) {
    quantise(
        is_rgb(frame_.layout) ? floats_->read(y) : std::array<float*, 3>{floats_->read_luma(y)}, 1);
  }
  return {selected_[0], static_cast<std::size_t>(frame_.width)};
}

void Rows::select(int y, int next) {
  if (words_) selected_ = words_->read(y);
  if (floats_) quantise(floats_->read(y), 3);

  // Without this, a third of the time is a wait for memory.
  const pixel::ChromaAxis::Up chroma = grid_of(frame_).y.up(std::min(next, frame_.height - 1));
  ahead_ = {};
  ahead_.add(planes_[0], frame_.top + next);
  for (const int plane : {1, 2}) {
    ahead_.add(planes_[plane], chroma.near);
    if (chroma.far != chroma.near) ahead_.add(planes_[plane], chroma.far);
  }
}

void Rows::pick(int x, std::size_t count, const pixel::Strip& strip) {
  const std::size_t step = step_;
  const int bias = floats_ ? chroma_bias : 0;
  const std::int16_t* luma = selected_[0] + x;
  const std::int16_t* cb = selected_[1] + x;
  const std::int16_t* cr = selected_[2] + x;
  const pixel::Strip out = strip;
  constexpr std::size_t group = 16;
  const std::size_t groups = ((frame_.width - x) / step + group) / group;
  const std::size_t bites = (ahead_.bites_left() + groups - 1) / groups;
  for (std::size_t start = 0; start < count; start += group) {
    ahead_.fetch(bites);
    for (std::size_t i = start; i < std::min(start + group, count); ++i) {
      out.y[i] = luma[i * step];
      out.cb[i] = cb[i * step] - bias;
      out.cr[i] = cr[i * step] - bias;
    }
  }
  for (std::int16_t* samples : {strip.y, strip.cb, strip.cr}) {
    std::fill(samples + count, samples + strip.size, samples[count - 1]);
  }
}

}  // namespace hdrcast::analysis
