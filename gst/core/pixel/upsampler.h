// Gives the rows of a picture as 4:4:4, in any order.
#pragma once

#include "core/pixel/row_io.h"
#include "core/pixel/stretch.h"

namespace hdrcast::pixel {

// Words are samples as in plan::Pixel, for a signal that fits_words(). Floats are components, as
// colour::Signal scales them.
template <class Sample>
class Upsampler {
 public:
  using Rows = std::array<Sample*, 3>;

  // If it `stretches`, words come in full range.
  Upsampler(const SourceFrame& frame, const ChromaGrid& grid, const colour::Signal& signal,
            bool stretches, const RowSteps& steps, RowAllocator& memory);

  // The caller may change the rows, which last until the next call. Zeros fill the last granule.
  Sample* read_luma(int y);
  const Rows& read(int y);

  RowReader& reader() { return reader_; }

 private:
  static constexpr bool in_words = std::is_integral_v<Sample>;

  struct ChromaRow {
    int row = -1;
    std::array<Sample*, 2> samples{};
  };

  void convert(int component, int row, Sample* out);
  const ChromaRow& chroma_row(int row);
  void blend(int component, ChromaAxis::Up taps, Sample* out);
  void widen(Sample* out);
  void pad(Sample* row) const;

  SourceFrame frame_;
  ChromaGrid grid_;
  colour::Signal signal_;
  Stretch stretch_;
  const RowSteps* steps_;
  RowReader reader_;
  Rows rows_;
  Sample* blended_;                  // Chroma that is yet to be widened.
  std::array<ChromaRow, 2> recent_;  // The last even and odd ones of a field.
};

extern template class Upsampler<std::int16_t>;
extern template class Upsampler<float>;

}  // namespace hdrcast::pixel
