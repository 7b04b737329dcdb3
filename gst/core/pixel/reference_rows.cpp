#include "core/pixel/reference_rows.h"

#include <cmath>
#include <utility>

#include "core/plan/reference.h"

namespace hdrcast::pixel {
namespace {

using colour::Vector;

// Gives a pixel's components, as colour::Signal scales them.
class ComponentReader {
 public:
  explicit ComponentReader(const Job& job)
      : job_(&job), in_words_(fits_words(job.plan->input)), stretches_(job.stretches_input()) {}

  [[nodiscard]] Vector at(int x, int y) const {
    return {own(0, x, y), upsampled(1, x, y), upsampled(2, x, y)};
  }

  // Of a component that has a sample for each pixel.
  [[nodiscard]] double own(int component, int x, int y) const {
    return sample(component, job_->source.left + x, job_->source.top + y) / span(component);
  }

 private:
  [[nodiscard]] Coding coding(int component) const {
    return coding_of(job_->plan->input, job_->source.layout, component);
  }
  [[nodiscard]] int gain() const { return in_words_ ? 1 << (10 - job_->plan->input.depth) : 1; }
  [[nodiscard]] int span(int component) const {
    return stretches_ ? 1023 : gain() * coding(component).span;
  }

  // Less its zero.
  [[nodiscard]] double sample(int component, int x, int y) const {
    const int code = code_at(job_->source, component, x, y);
    if (job_->source.info().storage == Storage::halves) return float_from_half(code);
    const int above_zero = gain() * (code - coding(component).zero);
    if (!stretches_) return above_zero;
    const colour::Quantisation q = job_->plan->input.quantisation_at_10_bits();
    return component == 0 ? plan::full_range_luma(gain() * code, q)
                          : plan::full_range_chroma(above_zero, q);
  }

  [[nodiscard]] double upsampled(int component, int x, int y) const {
    const auto between = [](ChromaAxis::Up taps, const auto& value) {
      return (value(taps.near) * (tap_unit - taps.far_weight) + value(taps.far) * taps.far_weight) /
             tap_unit;
    };
    const double exact = between(job_->from.y.up(y), [&](int row) {
      return between(job_->from.x.up(x), [&](int i) { return sample(component, i, row); });
    });
    constexpr int unit = 1 << plan::chroma_fraction_bits;
    return (in_words_ ? std::floor(exact * unit + 0.5) / unit : exact) / span(component);
  }

  const Job* job_;
  bool in_words_;
  bool stretches_;
};

class BandRun {
 public:
  explicit BandRun(const Job& job) : job_(&job), source_(job), mapper_(*job.plan) {}

  void run(Band band) {
    const TargetFrame& target = job_->target;
    const LayoutInfo& info = target.info();
    if (info.storage == Storage::v210) {  // It has bits that no sample covers.
      for (int y = band.begin; y < band.end; ++y) {
        std::fill_n(target.row(0, y), info.row_bytes(0, target.width), 0);
      }
    }
    band_ = band;
    const Band chroma = job_->rows_of(1, band);
    for (int row = chroma.begin; row < chroma.end; ++row) write_chroma(row);
    // The last row can be one that no chroma is taken from.
    for (int x = 0; x < target.width; ++x) map(x, band.end - 1);
  }

 private:
  // Writes all of the pixel but its chroma.
  Vector map(int x, int y) {
    const Vector pixel = mapper_(source_.at(x, y), {x, job_->source.frame_row(y)});
    if (y < band_.begin || y >= band_.end) return pixel;
    write(0, x, y, pixel[0]);
    if (job_->target.info().fourth != Fourth::none) {
      write(fourth_component, x, y, job_->keeps_alpha() ? source_.own(fourth_component, x, y) : 1);
    }
    return pixel;
  }

  void write_chroma(int row) {
    const ChromaAxis::Down rows = job_->to.y.down(row);
    // Neighbouring samples share a column, so the last one is kept.
    int last_x = -1;
    Vector column{};
    const auto map_column = [&](int x) {
      if (std::exchange(last_x, x) != x) {
        column = weighed(rows, [&](int y) { return map(x, y); });
      }
      return column;
    };
    for (int i = 0; i < job_->target.chroma_width(); ++i) {
      const Vector pixel = weighed(job_->to.x.down(i), map_column);
      for (const int component : {1, 2}) write(component, i, row, pixel[component]);
    }
  }

  template <class Function>
  static Vector weighed(const ChromaAxis::Down& taps, const Function& pixel_at) {
    Vector sum{};
    for (std::size_t tap = 0; tap < taps.pixels.size() && taps.weights[tap] > 0; ++tap) {
      const Vector pixel = pixel_at(taps.pixels[tap]);
      for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += pixel[c] * taps.weights[tap];
    }
    return colour::scaled(sum, 1.0 / tap_unit);
  }

  void write(int component, int x, int y, double value) const {
    const TargetFrame& target = job_->target;
    const Coding coding = coding_of(job_->plan->output, target.layout, component);
    const double sample = coding.zero + coding.span * value;
    if (target.info().storage == Storage::halves) {
      set_code(target, component, x, y, half_from_float(static_cast<float>(sample)));
      return;
    }
    // An exact half goes up, whatever the arithmetic has lost.
    constexpr double slack = 1e-9;
    const Thresholds thresholds = component == fourth_component ? to_nearest : job_->thresholds(y);
    const double code = std::floor(sample + thresholds[x % thresholds.size()] + slack);
    const auto [lowest, highest] = job_->range(component);
    set_code(target, component, x, y, static_cast<int>(std::clamp<double>(code, lowest, highest)));
  }

  const Job* job_;
  ComponentReader source_;
  plan::ReferenceMapper mapper_;
  Band band_;
};

}  // namespace

void render_reference(const Job& job, Band band) { BandRun(job).run(band); }

}  // namespace hdrcast::pixel
