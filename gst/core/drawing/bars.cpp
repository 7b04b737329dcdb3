#include "core/drawing/bars.h"

#include <cmath>

#include "core/pixel/renderer.h"

namespace hdrcast::drawing {
namespace {

using colour::Transfer;
using colour::Vector;

// Widths are given for a picture of so many pixels, and heights in twelfths.
constexpr int design_width = 1920;
constexpr int design_height = 12;
constexpr int side = 240;
constexpr int lane_top = 11;

constexpr double signal_of(int narrow_code) { return (narrow_code - 64) / 876.0; }
constexpr double lowest = signal_of(4);
constexpr double highest = signal_of(1019);

constexpr Vector grey(double signal) { return {signal, signal, signal}; }

// White, yellow, cyan, green, magenta, red and blue.
constexpr std::array<Vector, 7> hues{
    {{1, 1, 1}, {1, 1, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {0, 0, 1}}};

struct Levels {
  double bars;
  double white;
  double peak;
  double top;  // With super-whites.
};

Levels levels_of(Transfer transfer) {
  if (transfer == Transfer::sdr) return {0.75, 1, 1, highest};
  if (transfer == Transfer::hlg) return {colour::hlg_white, colour::hlg_white, 1, highest};
  const double white = colour::pq_from_nits(colour::reference_white);
  const double peak = colour::pq_from_nits(bars_peak);
  return {white, white, peak, peak};
}

// A colour of BT.709 at reference white: in HLG by scene light, and otherwise by display light.
Vector from_bt709(const Vector& hue, const colour::Signal& signal) {
  Vector result = colour::transform(signal.light_from(colour::bt709), hue);
  for (double& c : result) {
    c = std::max(c, 0.0);
    if (signal.transfer == Transfer::sdr) {
      c = sdr_signal(signal.law, c);
    } else if (signal.transfer == Transfer::hlg) {
      c = colour::hlg_from_scene(c * colour::scene_from_hlg(colour::hlg_white));
    } else {
      c = colour::pq_from_nits(c * colour::reference_white);
    }
  }
  return result;
}

struct Patch {
  int width;
  Vector signals;
  double rise = 0;  // From its left edge to its right.
};
using Row = std::vector<Patch>;

Row colour_bars(double level) {
  Row row{{side, grey(0.4)}};
  for (const Vector& hue : hues) {
    row.push_back({hue == Vector{0, 1, 0} ? 204 : 206, colour::scaled(hue, level)});
  }
  row.push_back({side, grey(0.4)});
  return row;
}

Row stair(const Levels& levels) {
  Row row{{side, grey(levels.white)}, {206, grey(lowest)}};
  for (int step = 0; step <= 10; ++step) {
    row.push_back({step == 4 || step == 5 ? 102 : 103, grey(levels.peak * step / 10)});
  }
  row.insert(row.end(), {{103, grey(levels.top)}, {side, grey(levels.white)}});
  return row;
}

Row ramp(const Levels& levels) {
  return {{side, grey(0)},
          {559, grey(lowest)},
          {1015, grey(lowest), levels.top - lowest},
          {106, grey(levels.top)}};
}

Row pluge(const Levels& levels, const colour::Signal& signal) {
  const auto corner = [&](int hue) { return Patch{80, from_bt709(hues.at(hue), signal)}; };
  return {corner(1),
          corner(2),
          corner(3),
          {136, grey(0)},
          {70, grey(signal_of(48))},
          {68, grey(0)},
          {70, grey(signal_of(80))},
          {68, grey(0)},
          {70, grey(signal_of(99))},
          {238, grey(0)},
          {438, grey(levels.white)},
          {282, grey(0)},
          corner(4),
          corner(5),
          corner(6)};
}

// On whole samples of chroma, in either field too.
int column_at(int design_x, int width) {
  return design_x == design_width ? width : (design_x * width / design_width) & ~1;
}
int row_at(int design_y, int height) {
  return design_y == design_height ? height : (design_y * height / design_height) & ~3;
}

// As narrow-range RGBA of 16 bits.
std::vector<std::array<std::uint16_t, 4>> pixels_of(const Row& row, int width) {
  constexpr colour::Quantisation codes = colour::Signal{.depth = 16}.quantisation();
  std::vector<std::array<std::uint16_t, 4>> pixels;
  int design_x = 0;
  for (const Patch& patch : row) {
    design_x += patch.width;
    const int count = column_at(design_x, width) - static_cast<int>(pixels.size());
    for (int x = 0; x < count; ++x) {
      const auto code = [&](double signal) -> std::uint16_t {
        return std::lround(codes.black + codes.luma_span * (signal + patch.rise * x / count));
      };
      const auto [red, green, blue] = patch.signals;
      pixels.push_back({code(red), code(green), code(blue), 0xFFFF});
    }
  }
  return pixels;
}

pixel::TargetFrame rows_of(pixel::TargetFrame frame, int begin, int end) {
  const pixel::LayoutInfo& info = frame.info();
  for (int plane = 0; plane < info.planes(); ++plane) {
    frame.planes[plane].data =
        frame.row(plane, begin >> info.y_shift(info.first_component_in(plane)));
  }
  frame.extra_chroma_row = frame.extra_chroma_row && end == frame.height;
  frame.height = end - begin;
  return frame;
}

}  // namespace

void draw_bars(const pixel::TargetFrame& frame, const colour::Signal& signal) {
  colour::Signal drawn = signal;
  drawn.model = colour::Model::rgb;
  drawn.full_range = false;
  drawn.depth = 16;
  pixel::Renderer renderer;
  renderer.prepare({.input = drawn,
                    .source = plan::Decoding{colour::sdr_peak},
                    .working = signal.primaries,
                    .output = signal},
                   pixel::Backend::automatic);

  const Levels levels = levels_of(signal.transfer);
  const std::array<std::pair<int, Row>, 6> bands{{{1, colour_bars(levels.peak)},
                                                  {7, colour_bars(levels.bars)},
                                                  {8, stair(levels)},
                                                  {9, ramp(levels)},
                                                  {lane_top, pluge(levels, signal)},
                                                  {design_height, {{design_width, grey(0)}}}}};
  int begin = 0;
  for (const auto& [bottom, row] : bands) {
    const int end = row_at(bottom, frame.height);
    if (end == begin) continue;
    const auto pixels = pixels_of(row, frame.width);
    // With no stride, one row stands for them all.
    renderer.render({.layout = pixel::Layout::rgba64,
                     .width = frame.width,
                     .height = end - begin,
                     .planes = {{{reinterpret_cast<const std::uint8_t*>(pixels.data()), 0}}},
                     .scan = frame.scan},
                    rows_of(frame, begin, end), 1);
    begin = end;
  }
}

MovingBlock::MovingBlock(const colour::Signal& signal, int width, int height) {
  const int top = row_at(lane_top, height);
  const int margin = (height - top) / 4;
  start_ = {0, top + margin, std::max(width / 24, 1), height - top - 2 * margin};
  Canvas canvas(start_.width, start_.height);
  canvas.fill({0, 0, start_.width, start_.height}, {255, 255, 255});
  Palette(signal).encode(canvas, overlay_);
}

void MovingBlock::draw(const pixel::TargetFrame& frame, Duration time) const {
  constexpr Duration crossing = std::chrono::seconds(2);
  const Duration out = crossing - std::chrono::abs(time % (2 * crossing) - crossing);
  overlay_.blend_onto(frame, static_cast<int>((frame.width - start_.width) * out / crossing),
                      start_.top);
}

}  // namespace hdrcast::drawing
