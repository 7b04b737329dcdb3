#include "core/pixel/reference_rows.h"

#include <utility>

#include "core/pixel/reference_samples.h"
#include "core/plan/reference.h"

namespace hdrcast::pixel {
namespace {

using colour::Vector;

class BandRun {
 public:
  explicit BandRun(const Job& job) : job_(&job), source_(job), mapper_(*job.plan) {}

  void run(Band band) {
    const TargetFrame& target = job_->target;
    clear_spare_bits(target, band);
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
    write_component(*job_, component, x, y, value);
  }

  const Job* job_;
  ComponentReader source_;
  plan::ReferenceMapper mapper_;
  Band band_;
};

}  // namespace

void render_reference(const Job& job, Band band) { BandRun(job).run(band); }

}  // namespace hdrcast::pixel
