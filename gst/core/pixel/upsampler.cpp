#include "core/pixel/upsampler.h"

#include <utility>

namespace hdrcast::pixel {

template <class Sample>
Upsampler<Sample>::Upsampler(const SourceFrame& frame, const ChromaGrid& grid,
                             const colour::Signal& signal, bool stretches, const RowSteps& steps,
                             RowAllocator& memory)
    : frame_(frame),
      grid_(grid),
      signal_(signal),
      stretch_(signal, stretches),
      steps_(&steps),
      reader_(frame, steps, memory),
      rows_(memory.take<Sample, 3>(frame.width)),
      blended_(memory.take<Sample>(grid.x.halved ? frame.chroma_width() : 0)) {
  for (ChromaRow& row : recent_) {
    row.samples = memory.take<Sample, 2>(grid.y.halved ? frame.chroma_width() : 0);
  }
}

template <class Sample>
void Upsampler<Sample>::convert(int component, int row, Sample* out) {
  if constexpr (!in_words) {
    const Coding coding = coding_of(signal_, frame_.layout, component);
    reader_.read(component, row, out, coding.zero, 1 / static_cast<float>(coding.span));
  } else if (component == 0) {
    stretch_.luma(*steps_, out, reader_.words(0, row), frame_.width);
  } else {
    stretch_.chroma(*steps_, out, reader_.words(component, row), frame_.chroma_width());
  }
}

template <class Sample>
auto Upsampler<Sample>::chroma_row(int row) -> const ChromaRow& {
  ChromaRow& slot = recent_[grid_.y.in_field(row) % 2];
  if (std::exchange(slot.row, row) != row) {
    for (const int component : {1, 2}) convert(component, row, slot.samples[component - 1]);
  }
  return slot;
}

template <class Sample>
void Upsampler<Sample>::blend(int component, ChromaAxis::Up taps, Sample* out) {
  const Sample* near = out;
  const Sample* far = out;
  if (grid_.y.halved) {
    near = chroma_row(taps.near).samples[component - 1];
    far = chroma_row(taps.far).samples[component - 1];
  } else {
    convert(component, taps.near, out);
  }
  if constexpr (in_words) {
    steps_->blend(out, near, far, taps.far_weight, frame_.chroma_width());
  } else if (grid_.y.halved) {
    const float share = static_cast<float>(taps.far_weight) / tap_unit;
    steps_->mix(out, {near, far, far}, {1 - share, share, 0}, frame_.chroma_width());
  }
}

// Edges repeat.
template <class Sample>
void Upsampler<Sample>::widen(Sample* out) {
  const int count = frame_.chroma_width();
  blended_[-1] = blended_[0];
  blended_[count] = blended_[count - 1];
  if constexpr (in_words) {
    steps_->widen(out, blended_, grid_.x.widening(), count);
  } else {
    steps_->widen_floats(out, blended_, grid_.x.widening(), count);
  }
  if (frame_.left % 2 != 0) std::copy(out + 1, out + 1 + frame_.width, out);
}

// Kernels index their tables with what lies past the end of the row, too.
template <class Sample>
void Upsampler<Sample>::pad(Sample* row) const {
  std::fill(row + frame_.width, row + whole_granules(frame_.width), Sample{});
}

template <class Sample>
Sample* Upsampler<Sample>::read_luma(int y) {
  convert(0, frame_.top + y, rows_[0]);
  pad(rows_[0]);
  return rows_[0];
}

template <class Sample>
auto Upsampler<Sample>::read(int y) -> const Rows& {
  const ChromaAxis::Up taps = grid_.y.up(y);
  for (const int component : {1, 2}) {
    Sample* row = rows_[component];
    blend(component, taps, grid_.x.halved ? blended_ : row);
    if (grid_.x.halved) widen(row);
    pad(row);
  }
  read_luma(y);
  return rows_;
}

template class Upsampler<std::int16_t>;
template class Upsampler<float>;

}  // namespace hdrcast::pixel
