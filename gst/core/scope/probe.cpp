#include "core/scope/probe.h"

#include "core/pixel/samples.h"

namespace hdrcast::scope {
namespace {

using pixel::Layout;

constexpr std::size_t positive_halves = 0x8000;
constexpr colour::Signal half_floats{.transfer = colour::Transfer::linear,
                                     .full_range = true,
                                     .depth = 16,
                                     .model = colour::Model::rgb};

// Both are indexed by the bits of a half float in cd/m².
struct Tables {
  std::vector<float> nits;
  std::vector<std::uint16_t> code;
};

const Tables& tables() {
  static const Tables made = [] {
    Tables t;
    for (std::size_t bits = 0; bits < positive_halves; ++bits) {
      t.nits.push_back(pixel::float_from_half(bits));
      t.code.push_back(analysis::code_of(colour::pq_from_nits(t.nits.back())));
    }
    return t;
  }();
  return made;
}

// The same codes with no subsampling.
Layout unsampled(Layout layout) {
  return std::ranges::find_if(
             pixel::layouts,
             [&](const pixel::LayoutInfo& info) {
               return info.sampling ==
                          (is_rgb(layout) ? pixel::Sampling::rgb : pixel::Sampling::yuv444) &&
                      info.depth == depth_of(layout);
             })
      ->layout;
}

int middle_of_part(int part, int parts, int size) {
  return static_cast<int>((2LL * part + 1) * size / (2 * parts));
}

void pick_row(const pixel::SourceFrame& frame, int component, std::span<const int> columns, int row,
              const pixel::TargetFrame& grid, int grid_row) {
  const pixel::LayoutInfo& from = frame.info();
  const pixel::LayoutInfo& to = grid.info();
  const int x_shift = from.x_shift(component);
  if (from.storage != to.storage) {
    for (int x = 0; x < grid.width; ++x) {
      set_code(grid, component, x, grid_row, code_at(frame, component, columns[x] >> x_shift, row));
    }
    return;
  }
  // Copying the samples' bytes is several times faster.
  const std::ptrdiff_t size = from.sample_size();
  const std::ptrdiff_t from_step = size * from.components_in(from.plane[component]);
  const std::ptrdiff_t to_step = size * to.components_in(to.plane[component]);
  const std::uint8_t* source = frame.row(from.plane[component], row) + size * from.order[component];
  std::uint8_t* target = grid.row(to.plane[component], grid_row) + size * to.order[component];
  for (const int column : columns) {
    const std::uint8_t* sample = source + from_step * (column >> x_shift);
    target[0] = sample[0];
    target[size - 1] = sample[size - 1];
    target += to_step;
  }
}

void pick(const pixel::SourceFrame& frame, const pixel::TargetFrame& grid) {
  const pixel::LayoutInfo& info = frame.info();
  std::vector<int> columns(grid.width);
  for (int x = 0; x < grid.width; ++x) {
    columns[x] = frame.left + middle_of_part(x, grid.width, frame.width);
  }
  for (int c = 0; c < 3; ++c) {
    for (int y = 0; y < grid.height; ++y) {
      int row = frame.top + middle_of_part(y, grid.height, frame.height);
      if (info.y_shift(c) > 0) {
        const int last = (frame.top >> 1) + frame.chroma_height() - 1;
        row = frame.scan == pixel::Scan::interleaved ? row / 4 * 2 + row % 2 : row / 2;
        row = std::min(row, last);
      }
      pick_row(frame, c, columns, row, grid, y);
    }
  }
}

}  // namespace

void Probe::prepare(plan::Plan plan) {
  plan.output = half_floats;
  plan.target = plan::Encoding{colour::pq_peak};
  renderer_.prepare(std::move(plan), pixel::Backend::automatic);
}

const Readings& Probe::read(const pixel::SourceFrame& frame, int columns, int rows) {
  columns = std::min(columns, frame.width);
  rows = std::min(rows, frame.height);
  pixel::TargetFrame grid{unsampled(frame.layout), columns, rows};
  pixel::SourceFrame picked{grid.layout, columns, rows};
  for (int plane = 0; plane < grid.info().planes(); ++plane) {
    const std::ptrdiff_t stride = grid.info().row_bytes(plane, columns);
    picked_[plane].resize(stride * rows);
    grid.planes[plane] = {picked_[plane].data(), stride};
    picked.planes[plane] = {picked_[plane].data(), stride};
  }
  pick(frame, grid);

  readings_.columns = columns;
  readings_.codes.resize(static_cast<std::size_t>(columns) * rows);
  light_.resize(3 * readings_.codes.size());
  pixel::TargetFrame light{Layout::rgb_half, columns, rows};
  light.planes[0] = {reinterpret_cast<std::uint8_t*>(light_.data()),
                     light.info().row_bytes(0, columns)};
  renderer_.render(picked, light, 1);

  const auto& [nits, code] = tables();
  const std::span counts = readings_.histogram.counts();
  std::ranges::fill(counts, 0);
  for (std::size_t i = 0; i < readings_.codes.size(); ++i) {
    double luminance = 0;
    for (std::size_t c = 0; c < 3; ++c) {
      luminance += colour::bt2020_weights[c] * nits[light_[3 * i + c] % positive_halves];
    }
    readings_.codes[i] = code[pixel::half_from_float(static_cast<float>(luminance))];
    ++counts[readings_.codes[i]];
  }
  return readings_;
}

}  // namespace hdrcast::scope
