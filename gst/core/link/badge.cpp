#include "core/link/badge.h"

#include <algorithm>
#include <cmath>

#include "core/base/time.h"
#include "core/drawing/font.h"
#include "core/drawing/words.h"

namespace hdrcast::link {
namespace {

using drawing::Canvas;
using drawing::Colour;

Canvas text_badge(std::string_view text, int lines) {
  drawing::Font font(std::max(lines / 45, 6), drawing::Weight::bold);
  const int size = font.cap_height();
  Canvas canvas(font.width_of(text) + 2 * size, size * 5 / 2);
  canvas.fill_rounded({0, 0, canvas.width(), canvas.height()}, size / 2, {.alpha = 160});
  font.write(canvas, text, size, (canvas.height() + size) / 2, {255, 255, 255});
  return canvas;
}

Colour mean_colour(const BadgeImage& image, drawing::Box box) {
  std::array<double, 4> sum{};
  for (int y = box.top; y < box.bottom(); ++y) {
    for (const Colour c : std::span(image.pixels).subspan(y * image.width + box.left, box.width)) {
      sum = {sum[0] + c.red * c.alpha, sum[1] + c.green * c.alpha, sum[2] + c.blue * c.alpha,
             sum[3] + c.alpha};
    }
  }
  const auto mean = [](double total, double count) {
    return static_cast<std::uint8_t>(count > 0 ? std::lround(total / count) : 0);
  };
  return {mean(sum[0], sum[3]), mean(sum[1], sum[3]), mean(sum[2], sum[3]),
          mean(sum[3], box.width * box.height)};
}

Canvas image_badge(const BadgeImage& image, int lines) {
  const auto scaled = [&](int size) {
    return std::max(1, size * lines / BadgeImage::picture_lines);
  };
  // The first of the image's pixels under one of the canvas's, and their count.
  const auto cover = [](int at, int from, int to) {
    const int first = at * from / to;
    return std::pair(first, std::max(1, (at + 1) * from / to - first));
  };
  Canvas canvas(scaled(image.width), scaled(image.height));
  for (int y = 0; y < canvas.height(); ++y) {
    const auto [top, height] = cover(y, image.height, canvas.height());
    for (int x = 0; x < canvas.width(); ++x) {
      const auto [left, width] = cover(x, image.width, canvas.width());
      canvas.plot(x, y, mean_colour(image, {left, top, width, height}));
    }
  }
  return canvas;
}

}  // namespace

void Badge::follow(std::optional<metadata::Format> format, std::chrono::nanoseconds elapsed,
                   const BadgeSettings& settings) {
  age_ = format == wanted_.format ? time_sum(age_, elapsed) : std::chrono::nanoseconds::zero();
  wanted_.format = format;
  wanted_.image = settings.image;
  visible_ = format && settings.formats.test(index_of(*format)) && age_ < settings.duration;
}

std::optional<drawing::Layer> Badge::layer(const pixel::SourceFrame& frame,
                                           const colour::Signal& signal, double white) {
  if (!visible_ || !wanted_.format) return std::nullopt;
  wanted_.lines = is_field(frame.scan) ? 2 * frame.height : frame.height;
  wanted_.signal = signal;
  wanted_.white = white;
  if (drawn_ != wanted_) {
    const Canvas canvas = wanted_.image
                              ? image_badge(*wanted_.image, wanted_.lines)
                              : text_badge(drawing::title_of(*wanted_.format), wanted_.lines);
    overlay_ = std::make_shared<drawing::Overlay>();
    drawing::Palette(signal, white).encode(canvas, *overlay_);
    drawn_ = wanted_;
  }
  // At the top right, 5 % in from the edges.
  return {{overlay_, frame.width - frame.width / 20 - overlay_->width(), wanted_.lines / 20}};
}

}  // namespace hdrcast::link
