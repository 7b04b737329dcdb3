#include "core/scope/sheet.h"

#include <algorithm>
#include <cmath>

#include "core/drawing/words.h"

namespace hdrcast::scope {
namespace {

using drawing::Align;

// Rounded up, for the sake of small pictures.
int cap_height(double units, double scale) { return static_cast<int>(std::ceil(units * scale)); }

}  // namespace

Sheet::Sheet(int width, int height, double scale, double opacity)
    : heading(cap_height(15, scale), drawing::Weight::bold),
      body(cap_height(13, scale)),
      small(cap_height(11, scale)),
      scale_(scale),
      chart_{px(54), px(50), width - px(54) - px(22), height - px(50) - px(32)},
      blank_(width, height) {
  blank_.fill_rounded({0, 0, width, height}, px(8),
                      ink::ground.with_alpha(std::lround(255 * opacity)));
}

void Sheet::begin(std::string_view title, std::string_view remark) {
  canvas = blank_;
  heading.write(canvas, title, margin(), title_baseline(), ink::text);
  small.write(canvas, remark, canvas.width() - margin(), title_baseline(), ink::label,
              Align::right);
}

int Sheet::px(double units) const {
  return std::max(1, static_cast<int>(std::lround(units * scale_)));
}

double Sheet::x_of(double level) const { return chart_.left + 0.5 + level * (chart_.width - 1); }
double Sheet::y_of(double level) const {
  return chart_.bottom() - 0.5 - level * (chart_.height - 1);
}

void Sheet::rule_at_y(double y, drawing::Colour colour, bool dashed) {
  const int dash = dashed ? px(5) : chart_.width;
  for (int x = chart_.left; x < chart_.right(); x += 2 * dash) {
    canvas.fill({x, static_cast<int>(y) - px(1) / 2, std::min(dash, chart_.right() - x), px(1)},
                colour);
  }
}

void Sheet::rule_at_x(double x, drawing::Colour colour, bool dashed) {
  const int dash = dashed ? px(5) : chart_.height;
  for (int y = chart_.top; y < chart_.bottom(); y += 2 * dash) {
    canvas.fill({static_cast<int>(x) - px(1) / 2, y, px(1), std::min(dash, chart_.bottom() - y)},
                colour);
  }
}

void Sheet::caption(std::string_view text, int x, Align align, drawing::Colour colour) {
  small.write(canvas, text, x, chart_.bottom() + px(9) + small.cap_height(), colour, align);
}

void Sheet::scale_across() {
  for (const auto [nits, label] : drawing::luminance_ticks) {
    const double x = x_of(colour::pq_from_nits(nits));
    rule_at_x(x, ink::grid);
    caption(label, static_cast<int>(x), Align::centre);
  }
}

void Sheet::scale_up() {
  for (const auto [nits, label] : drawing::luminance_ticks) {
    const double y = y_of(colour::pq_from_nits(nits));
    rule_at_y(y, ink::grid);
    small.write(canvas, label, chart_.left - px(8),
                static_cast<int>(y) + (small.cap_height() + 1) / 2, ink::label, Align::right);
  }
}

}  // namespace hdrcast::scope
