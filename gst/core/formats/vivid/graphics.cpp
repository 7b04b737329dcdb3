#include "core/formats/vivid/graphics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hdrcast::vivid {
namespace {

constexpr double top_graphics_code = 255;

// Where the line ends: graphic_source_value_pq and graphic_target_value_pq.
struct GraphicsPoint {
  double source;
  double target;
};

GraphicsPoint graphics_point(double level, const Display& display) {
  constexpr double sdr_white = 0.5081;
  const double peak = colour::pq_from_nits(display.peak);
  const double source = graphics_code(level) / top_graphics_code;
  // The clause is for HDR displays. On others its floor would leave no room for the video.
  return {source, std::max(std::min(source, 0.9 * peak), peak > sdr_white ? sdr_white : 0)};
}

// From the line's end, with the middle knot on the chord, two thirds of the way.
CubicPair pair_from(GraphicsPoint from, double x, double y, double first_slope, double last_slope) {
  return {{from.source, std::lerp(from.source, x, 2.0 / 3), x},
          {from.target, std::lerp(from.target, y, 2.0 / 3), y},
          first_slope,
          last_slope};
}

CubicPair chord_from(GraphicsPoint from, double x, double y) {
  const double slope = (y - from.target) / (x - from.source);
  return pair_from(from, x, y, slope, slope);
}

}  // namespace

int graphics_code(double level) {
  // The margin lets graphics_level() come back as its own code.
  const double code = std::ceil(colour::pq_from_nits(level) * top_graphics_code - 0.01);
  return level > 0 ? static_cast<int>(std::clamp(code, 1.0, top_graphics_code)) : 0;
}

double graphics_level(int code) { return colour::nits_from_pq(code / top_graphics_code); }

ToneCurve protect_graphics(ToneCurve curve, double level, const Display& display) {
  if (level <= 0) return curve;
  const GraphicsPoint point = graphics_point(level, display);
  curve.slope = point.target / point.source;
  curve.offset = 0;
  const auto pair_to = [&](double end) {
    return pair_from(point, end, curve.base(end), curve.slope, curve.base.slope(end));
  };
  const auto bright = std::exchange(curve.bright, std::nullopt);
  const double top = curve.content_peak;  // MaxSource
  constexpr double least_width = 0.01;

  // The clause does not cover a base curve that stays below the graphics, or content that does. A
  // straight line then leads on to the display's peak.
  if (top < point.source + least_width || !(curve.base(top) > point.target)) {
    const double end = top < point.source + least_width ? 1 + least_width : top;
    curve.dark = chord_from(point, end, colour::pq_from_nits(display.peak));
    curve.bright = curve.dark;
    curve.straight_above_bright = true;
    return curve;
  }

  constexpr double usual_width = 0.15 + 0.075;  // B + C
  double low = std::min(point.source + usual_width, top);
  if (curve.dark = pair_to(low); curve.dark.rises()) {  // Steps a and b
    if (bright && bright->x[0] > low) curve.bright = bright;
  } else if (pair_to(top).rises()) {  // Steps c and d
    double high = top;
    for (int step = 0; step < 10; ++step) {
      const double middle = (low + high) / 2;
      (pair_to(middle).rises() ? high : low) = middle;
    }
    curve.dark = pair_to(high);
  } else {  // Step e
    curve.dark = chord_from(point, top, curve.base(top));
  }
  return curve;
}

void protect_graphics(plan::ToneMap& tone, double level, const Display& display) {
  if (level <= 0 || tone.style != plan::ToneMap::Style::max_rgb) return;
  const auto [source, target] = graphics_point(level, display);
  const auto signal_of = [](double root) {
    return colour::pq_from_nits(root * root * colour::pq_peak);
  };
  const double from = signal_of(tone.at(source).level);
  const double top = signal_of(tone.nodes.back().level);
  const double gain = top > std::max(from, target) ? (top - target) / (top - from) : 0;
  for (int i = 0; i <= plan::ToneMap::segments; ++i) {
    const double x = static_cast<double>(i) / plan::ToneMap::segments;
    float& root = tone.nodes[i].level;
    const double y = x <= source ? x * target / source : target + gain * (signal_of(root) - from);
    root = static_cast<float>(std::sqrt(colour::nits_from_pq(y) / colour::pq_peak));
  }
}

}  // namespace hdrcast::vivid
