#include "core/director/fitting.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/histogram.h"
#include "core/director/coding.h"

namespace hdrcast::director {
namespace {

namespace coded = vivid;

constexpr double search_step = 0.001;
constexpr int search_steps = 300;

struct FittedSet {
  coded::ParameterSet set;
  Link link = Link::none;
};

// Table 20, controls 4 and 6: the other one's anchor goes the same way until a curve is legal.
// Where both are set, the shorter way wins, so that the order of the moves does not matter.
std::optional<FittedSet> linked_search(const coded::ParameterSet& automatic, const Shape& shape,
                                       const CurveControls& controls) {
  for (int step = 1; step <= search_steps; ++step) {
    for (const Link link : {Link::th1_high, Link::th3}) {
      const double lead = link == Link::th3 ? controls.bright_brightness : controls.mid_brightness;
      if (lead == 0) continue;
      Shape moved = shape;
      Point& follower = link == Link::th3 ? moved.dark.end : moved.bright.start;
      follower.y += std::copysign(step * search_step, lead);
      if (auto set = code_shape(automatic, moved)) return FittedSet{std::move(*set), link};
    }
  }
  return std::nullopt;
}

// No control sets the slope where the zones meet. A gentler one keeps a flat zone from
// overshooting.
std::optional<FittedSet> ease_joint(const coded::ParameterSet& automatic, Shape shape) {
  constexpr double gentlest = 0.05;
  while (shape.slope_at_joint > gentlest) {
    shape.slope_at_joint *= 0.95;
    if (auto set = code_shape(automatic, shape)) return FittedSet{std::move(*set)};
  }
  return std::nullopt;
}

std::optional<FittedSet> fit_set(const coded::ParameterSet& automatic, double content_peak,
                                 const CurveControls& controls) {
  if (controls == CurveControls{}) return FittedSet{automatic};
  const Shape shape = place_anchors(curve_of(automatic), content_peak, controls);
  if (auto set = code_shape(automatic, shape)) return FittedSet{std::move(*set)};
  return shape.zones_meet() ? ease_joint(automatic, shape)
                            : linked_search(automatic, shape, controls);
}

int gain_for(double control, int automatic) {
  return static_cast<int>(std::lround(travel(control, 0, automatic, 255)));
}

// The low two bits are an exponent, which would jump about as the control moves. They change only
// at its ends, where table 20 asks for 0 and 255.
int bright_gain_for(double control, int automatic) {
  constexpr int exponent_bits = 3;
  const int gain = gain_for(control, automatic);
  return std::abs(control) == 1 ? gain : (gain & ~exponent_bits) | (automatic & exponent_bits);
}

bool has_six_anchors(const coded::ParameterSet& set) {
  return set.base && set.splines.size() == 2 && set.splines[0].mode == 0 &&
         set.splines[1].mode == 1 && curve_of(set).bright;
}

}  // namespace

bool can_be_graded(const coded::Metadata& metadata) {
  return metadata.sets.size() == all_targets.size() &&
         std::ranges::all_of(metadata.sets, has_six_anchors) &&
         !display_of(set_for(Target::hdr, metadata)).sdr &&
         display_of(set_for(Target::sdr, metadata)).sdr && metadata.color_saturation_gain &&
         metadata.color_saturation_gain->size() >= 2;
}

const coded::ParameterSet& set_for(Target target, const coded::Metadata& metadata) {
  return metadata.sets.at(static_cast<std::size_t>(target));
}

std::optional<Fit> fit(const coded::Metadata& automatic, const Grade& grade) {
  const double content_peak = analysis::Histogram::level_of(automatic.maximum_maxrgb_pq);
  Fit result{automatic};
  for (const Target target : all_targets) {
    auto fitted = fit_set(set_for(target, automatic), content_peak, grade.curve(target));
    if (!fitted) return std::nullopt;
    const auto index = static_cast<std::size_t>(target);
    result.metadata.sets[index] = std::move(fitted->set);
    result.links[index] = fitted->link;
  }
  std::vector<int>& gains = result.metadata.color_saturation_gain.value();
  gains.at(0) = gain_for(grade.saturation.overall, gains.at(0));
  gains.at(1) = bright_gain_for(grade.saturation.bright, gains.at(1));
  return result;
}

}  // namespace hdrcast::director
