#include "core/director/coding.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/histogram.h"
#include "core/colour/transfer.h"

namespace hdrcast::director {
namespace {

namespace coded = vivid;
using analysis::code_of;
using analysis::Histogram;
using vivid::BaseFunction;
using vivid::Display;
using vivid::ToneCurve;

// Receivers limit p to this on other displays than the target.
constexpr double lowest_p = 3;
constexpr double highest_p = 7.5;
// In tenths. A lower m would make the stretch between the zones all but flat.
constexpr int lowest_m = 4;
constexpr int highest_m = 63;
// The automatic delta mode keeps anchors from rising above the source. This one lets them.
constexpr int scaled_and_unguarded = 6;
constexpr double one_10_bit_code = 1.0 / 1023;
constexpr double unseen_fall = one_10_bit_code / 8;
// Of the target's peak.
constexpr std::array other_displays{0.6, 2.0};

ToneCurve curve_on(const Display& display, const coded::ParameterSet& set) {
  // With a base curve and both splines, neither the statistics nor the mastering peak matter.
  return vivid::make_tone_curve({.sets = {set}}, display, colour::pq_peak);
}

bool rises_on(const Display& display, const coded::ParameterSet& set) {
  constexpr int steps = 512;
  const ToneCurve curve = curve_on(display, set);
  const double peak = colour::pq_from_nits(display.peak);
  double highest = 0;
  for (int i = 0; i <= steps; ++i) {
    const double y = curve(static_cast<double>(i) / steps);
    if (!std::isfinite(y) || y < highest - unseen_fall) return false;
    highest = std::clamp(y, highest, peak);
  }
  return curve.bright.has_value();
}

bool is_legal(const coded::ParameterSet& set) {
  const Display target = display_of(set);
  if (!rises_on(target, set)) return false;
  return target.sdr || std::ranges::all_of(other_displays, [&](double factor) {
           return rises_on({.peak = factor * target.peak}, set);
         });
}

// For b = 0 and n = k1 = k2 = k3 = 1, (y / a)^(-1 / m) = 1 + (1 / x - 1) / p.
std::optional<coded::BaseCurve> base_with(coded::BaseCurve base, Point from, Point to) {
  const double m = base.m_m / 10.0;
  const double ratio = std::pow(to.y / from.y, 1 / m);
  const double p = ((1 / from.x - 1) - ratio * (1 / to.x - 1)) / (ratio - 1);
  if (!(p >= lowest_p && p <= highest_p)) return std::nullopt;
  base.m_p = code_of(p / 10, 16383);
  const double a = from.y / BaseFunction{.p = p, .m = m}.shape(from.x);
  if (a > 1) return std::nullopt;
  base.m_a = code_of(a, 1023);
  return base;
}

// With m as near to the automatic one as can be.
std::optional<coded::BaseCurve> base_through(coded::BaseCurve base, Point from, Point to) {
  const int usual_m = base.m_m;
  for (int distance = 0; distance <= highest_m; ++distance) {
    for (const int m : {usual_m - distance, usual_m + distance}) {
      if (m < lowest_m || m > highest_m) continue;
      base.m_m = m;
      if (const auto found = base_with(base, from, to)) return found;
    }
  }
  return std::nullopt;
}

void code_zone(const Zone& zone, coded::Spline& spline) {
  spline.th = code_of(zone.start.x);
  const int width = code_of((zone.end.x - Histogram::level_of(spline.th)) / Zone::widest, 2 * 1023);
  spline.delta1 = width / 2;
  spline.delta2 = width - spline.delta1;
  spline.strength = code_of((zone.strength + 1) / 2, 255);
}

bool rises_above_source(const Shape& shape) {
  return std::ranges::any_of(std::array{shape.dark.middle(), shape.dark.end, shape.bright.start,
                                        shape.bright.middle(), shape.bright.end},
                             [](Point anchor) { return anchor.y > anchor.x + one_10_bit_code; });
}

}  // namespace

Display display_of(const coded::ParameterSet& set) {
  const int target = set.targeted_system_display_maximum_luminance_pq;
  if (target == coded::sdr_target) return {.peak = colour::sdr_peak, .sdr = true};
  return {.peak = colour::nits_from_pq(Histogram::level_of(target))};
}

ToneCurve curve_of(const coded::ParameterSet& set) { return curve_on(display_of(set), set); }

std::optional<coded::ParameterSet> code_shape(const coded::ParameterSet& automatic,
                                              const Shape& shape) {
  if (shape.dark.end.y <= shape.dark.start.y || shape.bright.end.y <= shape.bright.start.y) {
    return std::nullopt;
  }
  coded::ParameterSet set = automatic;
  auto base = base_through(automatic.base.value(), shape.dark.end, shape.base_aim());
  if (!base) return std::nullopt;
  coded::Spline& dark = set.splines.at(0);
  code_zone(shape.dark, dark);
  code_zone(shape.bright, set.splines.at(1));
  dark.mb = code_of(shape.dark.start.y / shape.dark.start.x, 63) << 2;

  set.base = base;
  if (!rises_above_source(shape) && is_legal(set)) return set;
  base->delta_mode = scaled_and_unguarded;
  base->delta = 0;  // In this mode it would darken the mid-tones of every other display.
  set.base = base;
  return is_legal(set) ? std::optional(set) : std::nullopt;
}

}  // namespace hdrcast::director
