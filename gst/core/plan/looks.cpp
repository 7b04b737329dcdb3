#include "core/plan/looks.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hdrcast::plan {
namespace {

// max(u, 0), with the corner rounded by a fourth power that meets the line at `end`.
double with_toe(double u, double end) {
  if (u >= end) return u;
  return u <= -3 * end ? 0 : end * std::pow((u / end + 3) / 4, 4);
}

}  // namespace

RationalCurve Look::trimmed_curve() const {
  const double scale = trim.gain / peak;
  return {scale * curve.c1 + trim.offset, scale * curve.c2 + trim.offset * curve.c3, curve.c3};
}

double Look::toe_end() const { return toe_share * std::max(-trimmed_curve().c1, 0.0); }

AreaLooks::Run AreaLooks::run_from(Place place) const {
  int end = std::numeric_limits<int>::max();
  for (std::size_t i = areas.size(); i-- > 0;) {
    const Area& area = areas[i];
    if (place.y < area.first.y || place.y > area.last.y || place.x > area.last.x) continue;
    if (place.x >= area.first.x) return {i, std::min(end, area.last.x + 1)};
    end = std::min(end, area.first.x);
  }
  return {areas.size(), end};
}

colour::Vector apply(const Look& look, const colour::Vector& light) {
  const RationalCurve curve = look.trimmed_curve();
  const Trim& trim = look.trim;

  // F = clamp(g f / y3 + o)^p, as a share of the peak y3.
  colour::Vector result = light;
  for (double& c : result) {
    const double u = std::min(with_toe(curve(c), look.toe_end()), 1.0);
    c = u * std::pow(std::max(u, Look::lowest_powered), trim.power - 1);
  }

  // G = F ((1 + w) F / Y)^s
  const double luminance = colour::dot(colour::bt2020_weights, result);
  if (luminance <= 0) return {};
  for (double& c : result) {
    const double ratio = std::max(c / luminance, Look::lowest_saturated);
    c *= std::pow((1 + trim.chroma_weight) * ratio, trim.saturation_gain);
    c = look.peak * std::min(c, 1.0);
  }
  return result;
}

colour::Vector apply(const AreaLooks& grade, const colour::Vector& light, Place place) {
  const std::size_t area = grade.run_from(place).area;
  return apply(area < grade.areas.size() ? grade.areas[area].look : grade.elsewhere, light);
}

}  // namespace hdrcast::plan
