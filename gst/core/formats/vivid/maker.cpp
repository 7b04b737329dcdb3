// Each curve is a line in the shadows, bends through a pair of cubics to a joint, and rolls
// off through a second pair to the display's peak at the picture's white. The base curve only lends
// the joint its height and slope. So all that changes with the picture is coded finely, and the
// coarse steps of m_a cannot show as flicker.
#include "core/formats/vivid/maker.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/colour/transfer.h"
#include "core/formats/registry.h"
#include "core/formats/vivid/curve.h"

namespace hdrcast::vivid {
namespace {

using analysis::code_of;
using analysis::Histogram;

// Receivers limit p to 3 to 7.5 on other displays than the target. This leaves room for rounding,
// and on HDR displays for what the delta adds.
constexpr double lowest_p = 3.1;
constexpr double highest_p = 7.3;
constexpr double highest_hdr_p = 6.5;
// Scales the curve to another display, and keeps its knots from rising above the identity.
constexpr int scaled_and_guarded = 4;
constexpr int widest_cubic = 1023;

// Where the two pairs of cubics meet.
struct Joint {
  int code;
  double y;
  double slope;
  int m_m = 24;

  [[nodiscard]] double x() const { return Histogram::level_of(code); }
  [[nodiscard]] double m() const { return m_m / 10.0; }
};

// For n = k1 = k2 = k3 = 1, the slope is m y / (x + (p - 1) x²), and
// (y / a)^(-1 / m) = 1 + (1 / x - 1) / p.
double p_for(double a, const Joint& joint) {
  return (1 / joint.x() - 1) / (std::pow(a / joint.y, 1 / joint.m()) - 1);
}

BaseCurve base_through(const Joint& joint, double most_p) {
  const double x = joint.x();
  const double p = 1 + (joint.m() * joint.y / (x * joint.slope) - 1) / x;
  const int m_a = code_of(
      joint.y / BaseFunction{.p = std::clamp(p, lowest_p, most_p), .m = joint.m()}.shape(x), 1023);
  // With `a` as it is coded, p takes the curve back through the joint.
  return {.m_p = code_of(p_for(m_a / 1023.0, joint) / 10, 16383),
          .m_m = joint.m_m,
          .m_a = m_a,
          .m_n = 10,
          .k1 = 1,
          .k2 = 1,
          .k3 = 1,
          .delta_mode = scaled_and_guarded};
}

// A receiver scales the base curve with its display's peak, and raises p by the delta. This one
// keeps the joint where it is on a display of three quarters of the target's peak.
int delta_for(const BaseCurve& base, const Joint& joint, double peak) {
  const double target = colour::nits_from_pq(peak);
  const double a = base.m_a / 1023.0;
  const double rise =
      p_for(a * colour::pq_from_nits(0.75 * target) / peak, joint) - p_for(a, joint);
  return code_of(rise / std::sqrt(0.25 * target / 100), 127);
}

// Between two 12-bit codes. The widths' unit is larger than a code by less than a thousandth.
Spline spline_over(int from, int to, double strength) {
  const int width = std::min(to - from, 2 * widest_cubic);
  return {.th = from,
          .delta1 = width / 2,
          .delta2 = width - width / 2,
          .strength = code_of((strength + 1) / 2, 255)};
}

std::vector<Spline> splines_for(double line_end, double line_slope, double dark_strength,
                                const Joint& joint, double white, double bright_strength) {
  Spline dark = spline_over(code_of(line_end), joint.code, dark_strength);
  dark.mb = code_of(line_slope, 63) << 2;
  Spline bright = spline_over(joint.code, code_of(white), bright_strength);
  bright.mode = 1;
  return {dark, bright};
}

// Light stays as it is up to the joint, which for 500 cd/m² is at reference white. A display that
// is brighter than `white` extends the bright pair along the identity.
ParameterSet hdr_set(int target, double white) {
  const double peak = Histogram::level_of(target);
  const int joint_code = code_of(0.86 * peak);
  const double x = Histogram::level_of(joint_code);
  white = std::max(white, std::lerp(x, peak, 0.4));
  // Far brighter highlights start the bend earlier, and so take a little from the joint.
  const double slope = std::min(1.7 * (peak - x) / (white - x), 1.0);
  const Joint joint{joint_code, x - 0.024 * (1 - slope), slope};

  BaseCurve base = base_through(joint, highest_hdr_p);
  base.delta = delta_for(base, joint, peak);
  // A dimmer display lowers the joint but not the line, so the line ends well before it. The dark
  // pair's middle knot aims high, and the guard holds it to the identity for as long as it can.
  return {target, base, splines_for(std::min(0.6 * x, 0.35), 1, 0.2, joint, white, 0.14)};
}

// Up to reference white the curve is the same for every scene, so graphics keep their level and
// nothing there pumps. It is close to SDR's own signal for light that was mapped from SDR.
ParameterSet sdr_set(double white) {
  constexpr double gamma = 2.2;  // That receivers encode with.
  const double nits = colour::sdr_peak * std::pow(adapt::usual_sdr_white, gamma);
  // With the usual m, the base curve could not be so flat, and would leave highlights no room.
  const Joint joint{.code = code_of(colour::pq_from_nits(colour::reference_white)),
                    .y = colour::pq_from_nits(nits),
                    .slope = 0.32,
                    .m_m = 18};
  return {sdr_target, base_through(joint, highest_p),
          splines_for(0.3, 0.89, 0.17, joint, white, 0.2)};
}

}  // namespace

Metadata vivid_statistics(const analysis::Levels& levels) {
  return {.minimum_maxrgb_pq = analysis::code_of(levels.minimum),
          .average_maxrgb_pq = analysis::code_of(levels.linear_mean),
          .variance_maxrgb_pq = analysis::code_of(levels.spread),
          .maximum_maxrgb_pq = analysis::code_of(levels.maximum),
          .color_saturation_gain = std::vector{38, 25}};  // As real streams have it.
}

Metadata vivid_with_curves(const analysis::Levels& levels, double target_peak, double ceiling) {
  // Rounded down, which gives the usual 2770 for 500 cd/m².
  const auto target =
      static_cast<int>(colour::pq_from_nits(target_peak) * analysis::Histogram::top_code);
  // SDR keeps headroom even in a dim scene, so that its white need not move far when light appears.
  constexpr double usual_white = 0.75;
  const double scene_white = std::min(levels.white(), ceiling);
  const double white = std::max(scene_white, colour::pq_from_nits(colour::reference_white));
  const double sdr_white = std::max(white, (white + usual_white) / 2);

  Metadata metadata = vivid_statistics(levels);
  metadata.sets = {hdr_set(target, scene_white), sdr_set(sdr_white)};
  return metadata;
}

namespace {

metadata::Message make(const analysis::Portrait& portrait, const analysis::Recipe& recipe) {
  constexpr auto format = metadata::Format::hdr_vivid;
  const Metadata fields =
      recipe.curves.test(index_of(format))
          ? vivid_with_curves(portrait.levels, recipe.target_peak, recipe.ceiling())
          : vivid_statistics(portrait.levels);
  return metadata::Message{{format}, write(fields), fields};
}

}  // namespace

constinit const analysis::Maker maker{make};

}  // namespace hdrcast::vivid
