#include "core/analysis/meter.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace hdrcast::analysis {
namespace {

// Pixels measured of a picture, unless all are.
constexpr double sample_budget = 960 * 540;
constexpr int coarse_step = 4;  // That of 2160p.
constexpr int rows_per_band = 16;
// The thumbnail is coarse, so a share of the samples is enough for it.
constexpr int thumbnail_step = 4;

int step_for(const pixel::SourceFrame& frame, const MeterSettings& settings) {
  if (settings.exact) return 1;
  const double spacing = std::sqrt(1.0 * frame.width * frame.height / sample_budget);
  const int step = std::max(1, static_cast<int>(std::lround(spacing)));
  if (!settings.coarse) return step;
  return std::max(step, std::min(coarse_step, static_cast<int>(std::lround(2 * spacing))));
}

// The first number from `from` on that leaves `remainder` when divided by `step`.
int next_at(int from, int step, int remainder = 0) {
  return from + ((remainder - from) % step + step) % step;
}

// Every `step`th pixel of every `step`th row, between the bars. It is fixed to the frame, so a
// still picture measures the same when bars move.
struct Grid {
  int step = 1;
  int left = 0;
  int right = 0;
  int top = 0;
  int bottom = 0;

  [[nodiscard]] int rows() const { return (bottom - y_of(0) + step - 1) / step; }
  [[nodiscard]] int y_of(int row) const { return next_at(top, step) + row * step; }
  // Each row starts one pixel further on, so that no thin upright line is missed.
  [[nodiscard]] int first_x(int y) const { return next_at(left, step, y / step); }
};

// One thread's share of the statistics.
class Tally {
 public:
  explicit Tally(Rows rows) : rows_(std::move(rows)) {}

  Rows& rows() { return rows_; }

  void add_row(const Gauge& gauge, const Grid& grid, int row) {
    std::array<pixel::StripBuffer<std::int16_t>, 3> codes;
    const int y = grid.y_of(row);
    const int stride = grid.step * static_cast<int>(pixel::strip_capacity);
    rows_.select(y, y + grid.step);
    for (int x = grid.first_x(y); x < grid.right; x += stride) {
      const std::size_t count = std::min<std::size_t>(pixel::strip_capacity,
                                                      (grid.right - x + grid.step - 1) / grid.step);
      const std::size_t size = (count + pixel::strip_granule - 1) & ~(pixel::strip_granule - 1);
      const pixel::Strip strip{codes[0].data(), codes[1].data(), codes[2].data(), size};
      rows_.pick(x, count, strip);
      gauge(strip, peaks_);
      count_levels({strip.y, count}, {strip.cb, count});
      add_to_thumbnail({strip.cb, count}, x, y, grid.step);
    }
  }

  void add_to(Statistics& statistics, int step) const {
    statistics.max_rgb += max_rgb_;
    statistics.luminance += luminance_;
    for (std::size_t c = 0; c < peaks_.size(); ++c) {
      const double root = std::min(std::ranges::max(peaks_[c]), 1.0F);
      statistics.peak_nits[c] = std::max(statistics.peak_nits[c], root * root * colour::pq_peak);
    }
    // Whole numbers, so that the order of the additions cannot matter.
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      statistics.thumbnail[cell] +=
          static_cast<double>(cells_[cell] * thumbnail_step * step * step);
    }
  }

 private:
  using Codes = std::span<const std::int16_t>;

  void count_levels(Codes max_rgb, Codes luminance) {
    // The curves are approximate, and may overshoot.
    const auto bin = [](std::uint16_t code) {
      return std::min<unsigned>(code, Histogram::top_code);
    };
    const auto max_rgb_counts = max_rgb_.counts();
    const auto luminance_counts = luminance_.counts();
    for (std::size_t i = 0; i < max_rgb.size(); ++i) {
      ++max_rgb_counts[bin(max_rgb[i])];
      ++luminance_counts[bin(luminance[i])];
    }
  }

  void add_to_thumbnail(Codes luminance, int x, int y, int step) {
    constexpr int side = Statistics::thumbnail_side;
    const auto cells = std::span(cells_).subspan(y * side / rows_.height() * side, side);
    const float cells_per_pixel = side / (static_cast<float>(rows_.width()) + 0.5F);
    const int first = next_at(x / step, thumbnail_step) - x / step;
    for (int i = first; i < std::ssize(luminance); i += thumbnail_step) {
      cells[static_cast<int>(static_cast<float>(x + i * step) * cells_per_pixel)] += luminance[i];
    }
  }

  Peaks peaks_{};
  Rows rows_;
  Histogram max_rgb_;
  Histogram luminance_;
  std::array<std::uint64_t, std::tuple_size_v<Statistics::Thumbnail>> cells_{};
};

Gauge make_gauge(const SourceLight& source, pixel::Backend backend) {
  if (backend == pixel::Backend::reference) return make_reference_gauge(source);
  return make_fast_gauge(
      source, backend == pixel::Backend::orc ? pixel::orc_passes() : pixel::highway_passes());
}

}  // namespace

void Meter::prepare(const pixel::SourceFrame& frame, const SourceLight& source,
                    const MeterSettings& settings) {
  if (!gauge_ || source != source_ || settings.backend != backend_) {
    gauge_ = make_gauge({measured_signal(source.signal), source.hlg_peak}, settings.backend);
    source_ = source;
    backend_ = settings.backend;
  }
  const std::array size{frame.width, frame.height};
  if (std::exchange(size_, size) != size || !settings.detect_bars) forget();

  const int bands = frame.height / step_for(frame, settings) / rows_per_band;
  const int wanted = pixel::threads_for(settings.threads, bands);
  if (std::exchange(wanted_workers_, wanted) != wanted) {
    workers_ = std::make_unique<pixel::Workers>(wanted);
  }
}

// A bar ends at the first row that is lit in either field.
Bars Meter::in_frame(Bars field) const {
  const Bars top = fields_[0].bars.value_or(field);
  const Bars bottom = fields_[1].bars.value_or(field);
  return {field.left, field.right, std::min(2 * top.top, 2 * bottom.top + 1),
          std::min(2 * top.bottom + 1, 2 * bottom.bottom)};
}

Statistics Meter::measure(const pixel::SourceFrame& frame, const SourceLight& source,
                          const MeterSettings& settings) {
  prepare(frame, source, settings);
  const int step = step_for(frame, settings);
  std::vector<Tally> tallies;
  tallies.reserve(workers_->count());
  while (std::ssize(tallies) < workers_->count()) {
    tallies.emplace_back(Rows(frame, source.signal, settings.backend, step));
  }

  Statistics statistics;
  Bars bars;
  if (settings.detect_bars) {
    const int black = measured_signal(source.signal).quantisation_at_10_bits().black;
    Field& field = fields_[frame.scan == pixel::Scan::bottom_field ? 1 : 0];
    bars = field.detector.follow(tallies[0].rows(), black, step);
    field.bars = bars;
    statistics.bars = is_field(frame.scan) ? in_frame(bars) : bars;
  }

  const Grid grid{step, bars.left, frame.width - bars.right, bars.top, frame.height - bars.bottom};
  std::atomic<int> next_row = 0;
  workers_->run([&](int worker) {
    for (int begin = 0; (begin = next_row.fetch_add(rows_per_band)) < grid.rows();) {
      for (int row = begin; row < std::min(begin + rows_per_band, grid.rows()); ++row) {
        tallies[worker].add_row(gauge_, grid, row);
      }
    }
  });

  for (const Tally& tally : tallies) tally.add_to(statistics, step);
  const double cell_area = 1.0 * frame.width * frame.height / std::ssize(statistics.thumbnail);
  for (double& cell : statistics.thumbnail) cell /= cell_area * Histogram::top_code;
  return statistics;
}

}  // namespace hdrcast::analysis
