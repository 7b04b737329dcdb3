// Each curve is the identity in the shadows, bends through a pair of cubics to a joint, and rolls
// off through a second pair to the display's peak at the picture's white. The base curve only lends
// the joint its height and slope. So all that changes with the picture is coded finely, and the
// coarse steps of m_a cannot show as flicker.
#include "core/formats/vivid/maker.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/base/polyline.h"
#include "core/colour/transfer.h"
#include "core/formats/registry.h"
#include "core/formats/vivid/curve.h"

namespace hdrcast::vivid {
namespace {

using Point = Polyline::Point;

// Receivers limit p to 3 to 7.5 on other displays than the target. This leaves room for rounding.
constexpr double lowest_p = 3.1;
constexpr double highest_p = 7.3;
// Scales the curve to another display, and keeps its knots from rising above the identity.
constexpr int scaled_and_guarded = 4;
// Lifts the mid-tones that scaling dims, and eases the slope that it steepens.
constexpr int delta = 32;
constexpr int unit_slope = 63 << 2;
// Both middle knots lie a little above their chords.
constexpr int dark_strength = 140;
constexpr int bright_strength = 148;
constexpr int widest_cubic = 1023;

// The p that comes nearest to taking the base curve through both points.
double p_through(Point joint, Point top) {
  // For m = 2.4 and n = k1 = k2 = k3 = 1, (y / a)^(-1 / m) = 1 + (1 / x - 1) / p.
  const double ratio = std::pow(top.y / joint.y, 1 / BaseFunction{}.m);
  const double p = ((1 / joint.x - 1) - ratio * (1 / top.x - 1)) / (ratio - 1);
  return std::clamp(p, lowest_p, highest_p);
}

BaseCurve base_through(Point joint, Point top) {
  const int m_a =
      analysis::code_of(joint.y / BaseFunction{.p = p_through(joint, top)}.shape(joint.x), 1023);
  // With `a` as it is coded, p takes the curve back through the joint.
  const double p = (1 / joint.x - 1) / (std::pow(m_a / 1023.0 / joint.y, 1 / BaseFunction{}.m) - 1);
  return {.m_p = analysis::code_of(p / 10, 16383),
          .m_m = 24,
          .m_a = m_a,
          .m_n = 10,
          .k1 = 1,
          .k2 = 1,
          .k3 = 1,
          .delta_mode = scaled_and_guarded,
          .delta = delta};
}

// Between two 12-bit codes. The widths' unit is larger than a code by less than a thousandth.
Spline spline_over(int from, int to, Spline spline) {
  const int width = std::min(to - from, 2 * widest_cubic);
  spline.th = from;
  spline.delta1 = width / 2;
  spline.delta2 = width - spline.delta1;
  return spline;
}

// `white` is to become the display's peak.
ParameterSet set_for(int target, double white, double mean) {
  const double peak = analysis::Histogram::level_of(target);
  const double excess = std::max(white - peak, 0.0);
  // The brighter the picture, the more its mid-tones give way to its highlights.
  const double yield = Polyline{{{0.2, 0.18}, {0.6, 0.38}}}(mean);
  const int joint_code = analysis::code_of(0.78 * peak + 0.3 * excess);
  const double x = analysis::Histogram::level_of(joint_code);
  const Point top{peak + excess, peak};

  // A dimmer display lowers the joint but not the line, so the line is kept short.
  const int line_end = std::max(analysis::code_of(0.1), joint_code - 2 * widest_cubic);
  return {
      target,
      base_through({x, x - yield * excess}, top),
      {spline_over(line_end, joint_code, {.mode = 0, .mb = unit_slope, .strength = dark_strength}),
       spline_over(joint_code, analysis::code_of(top.x),
                   {.mode = 1, .strength = bright_strength})}};
}

}  // namespace

Metadata vivid_statistics(const analysis::Levels& levels) {
  return {.minimum_maxrgb_pq = analysis::code_of(levels.minimum),
          .average_maxrgb_pq = analysis::code_of(levels.linear_mean),
          .variance_maxrgb_pq = analysis::code_of(levels.spread),
          .maximum_maxrgb_pq = analysis::code_of(levels.maximum),
          .color_saturation_gain = std::vector{38, 25}};  // As real streams have it.
}

Metadata vivid_with_curves(const analysis::Levels& levels, double target_peak) {
  // Rounded down, which gives the usual 2770 for 500 cd/m².
  const auto target =
      static_cast<int>(colour::pq_from_nits(target_peak) * analysis::Histogram::top_code);
  // SDR keeps headroom even in a dim scene, so that its white need not move far when light appears.
  constexpr double usual_white = 0.75;
  const double sdr_white = std::max(levels.white(), (levels.white() + usual_white) / 2);

  Metadata metadata = vivid_statistics(levels);
  metadata.sets = {set_for(target, levels.white(), levels.mean),
                   set_for(sdr_target, sdr_white, levels.mean)};
  return metadata;
}

constinit const analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  constexpr auto format = metadata::Format::hdr_vivid;
  const Metadata fields = recipe.curves.test(index_of(format))
                              ? vivid_with_curves(portrait.levels, recipe.target_peak)
                              : vivid_statistics(portrait.levels);
  return metadata::Message{{format}, write(fields), fields};
}};

}  // namespace hdrcast::vivid
