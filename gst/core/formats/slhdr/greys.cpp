#include "core/formats/slhdr/greys.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/colour/transfer.h"
#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

constexpr double gamma = 2.4;
constexpr int top_code = 255;
constexpr std::size_t most_pivots = 10;
constexpr int segments = 256;

// The highest signal for reference white. What is left carries all the highlights.
constexpr double highest_white = 0.955;
constexpr double least_slope = 0.1;  // SDR codes for each PQ code.
// Black itself cannot be lifted, and a step just above it would turn noise into speckle.
// So a look's lift comes in over this much of PQ.
constexpr double lift_in = 0.02;

// From the HDR picture's perceptual scale to the SDR picture's, rising all the way.
Polyline invertible(const GreyScale& greys, double hdr_peak) {
  using colour::pq_from_nits;
  const PerceptualScale hdr(hdr_peak);
  const PerceptualScale sdr(colour::sdr_peak);
  const double top = pq_from_nits(hdr_peak);
  const double highlights = top - pq_from_nits(colour::reference_white);
  const double top_slope = (1 - highest_white) / std::max(highlights, 0.1);

  const double lift = std::max(greys(0), 0.0);
  Polyline line{{{0, 0}}};
  double signal = 0;
  double last_pq = 0;
  for (int i = 1; i <= segments; ++i) {
    const double x = static_cast<double>(i) / segments;
    const double nits = hdr_peak * hdr.to_light(x);
    const double pq = pq_from_nits(nits);
    const double wanted = greys(nits) - lift * std::max(1 - pq / lift_in, 0.0);
    signal = std::max(wanted, signal + least_slope * (pq - last_pq));
    last_pq = pq;
    signal = std::min(signal, 1 - top_slope * (top - pq));
    line.points.push_back({x, sdr.from_light(std::pow(signal, gamma))});
  }
  return line;
}

// The fine tuning has coarse codes, so it does best where the curve before it has the right slope.
Parameters nearest_tone_curve(const Polyline& wanted, double hdr_peak) {
  const auto misfit_of = [&](const ToneCurve& curve) {
    constexpr int span = 4;
    double sum = 0;
    double last = 0;
    for (int i = span; i <= segments; i += span) {
      const auto [x, y] = wanted.points[i];
      const double rise = curve.forward(x) - last;
      const double ratio = rise / (y - wanted.points[i - span].y);
      sum += ratio + 1 / ratio;
      last += rise;
    }
    return sum;
  };

  constexpr int stride = 17;
  Parameters best{.shadow_gain_control = top_code, .highlight_gain_control = top_code};
  double least = std::numeric_limits<double>::infinity();
  for (int shadows = top_code; shadows >= 0; shadows -= stride) {
    for (int highlights = stride; highlights <= top_code; highlights += stride) {
      for (int width = 0; width <= top_code; width += 2 * stride) {
        const Parameters trial{0, 0, shadows, highlights, width};
        const ToneCurve curve = ToneCurve::from(ToneVariables::from(trial), hdr_peak);
        // A parabola that reaches past an end would move black or white.
        if (curve.para / 2 > std::min(curve.crossing(), 1 - curve.crossing())) break;
        if (const double misfit = misfit_of(curve); misfit < least) {
          least = misfit;
          best = trial;
        }
      }
    }
  }
  return best;
}

// What the fine tuning should give for one code of its input.
struct Aim {
  double code;
  double leeway;  // In codes, for a tolerance of 1.
};

// Calls `visit` with each pivot that a line from `from` can reach within the tolerance.
void for_each_next(Pivot from, std::span<const Aim> aims, double tolerance, const auto& visit) {
  // A flatter stretch would merge greys, which the receiver then shows as bands.
  constexpr double least_share_of_rise = 0.7;
  double lowest = 0;  // Slopes.
  double highest = top_code;
  for (int x = from.x + 1; x <= top_code && lowest <= highest; ++x) {
    const double run = x - from.x;
    const double margin = tolerance * aims[x].leeway;
    lowest = std::max(lowest, (aims[x].code - margin - from.y) / run);
    highest = std::min(highest, (aims[x].code + margin - from.y) / run);
    const double rise =
        std::max({1.0, lowest * run, least_share_of_rise * (aims[x].code - aims[from.x].code)});
    for (int y = from.y + static_cast<int>(std::ceil(rise));
         y <= top_code && y - from.y <= highest * run; ++y) {
      if (x == top_code || y < top_code) visit(Pivot{x, y});
    }
  }
}

// The fewest that stay within the tolerance, by a search in breadth.
std::optional<std::vector<Pivot>> pivots_within(std::span<const Aim> aims, double tolerance) {
  constexpr std::size_t side = top_code + 1;
  // A look that is made for a higher peak stops short of white.
  const auto last_y = static_cast<int>(std::lround(aims.back().code));
  std::vector<bool> reached(side * side);
  std::vector<std::vector<Pivot>> paths(1);
  // 6.3.5.9 infers a last pivot at white.
  const std::size_t most = last_y == top_code ? most_pivots : most_pivots - 1;
  for (std::size_t i = 0; i < paths.size() && paths[i].size() <= most; ++i) {
    std::vector<Pivot> path = paths[i];
    for_each_next(path.empty() ? Pivot{} : path.back(), aims, tolerance, [&](Pivot next) {
      auto seen = reached[side * next.x + next.y];
      if (!seen) paths.emplace_back(path).push_back(next);
      seen = true;
    });
    if (!reached[side * top_code + last_y]) continue;
    if (last_y < top_code) path.push_back({top_code, last_y});
    return path;
  }
  return std::nullopt;
}

std::vector<Pivot> fine_tuning_for(const Polyline& wanted, const ToneCurve& curve) {
  const PerceptualScale sdr(colour::sdr_peak);
  const auto signal_at = [&](double y) { return std::pow(sdr.to_light(y), 1 / gamma); };
  std::vector<Aim> aims;
  for (int x = 0; x <= top_code; ++x) {
    const double y = wanted(curve.inverse(static_cast<double>(x) / top_code));
    // The tolerance is of the SDR signal near white, and tighter in the shadows.
    const double signal = signal_at(y);
    aims.push_back({top_code * y, (0.1 + 0.9 * signal) / (signal_at(y + 1.0 / top_code) - signal)});
  }
  // In the end the tolerance is so wide that no pivot is needed.
  for (int attempt = 0;; ++attempt) {
    if (auto pivots = pivots_within(aims, 0.001 * std::pow(1.25, attempt)))
      return *std::move(pivots);
  }
}

}  // namespace

GreyScale anchored_greys(double sdr_white, double hdr_peak) {
  const double range = std::log(hdr_peak / colour::reference_white) / gamma;
  if (range <= 0) return [=](double nits) { return std::pow(nits / hdr_peak, 1 / gamma); };

  // Slopes are against the logarithm of the directly mapped signal.
  constexpr double least_slope_at_white = 0.36;
  constexpr double straight_share = 0.6;  // Of the highlights' rise, so that it never ends flat.
  const double white = std::min(sdr_white, highest_white);
  const double chord = (1 - white) / range;
  const double slope = std::max(chord, least_slope_at_white);
  const double knee = std::max(white - slope, 0.0) / (1 - white);
  const double bend = (slope / chord - 1) / (1 - straight_share);
  return [=](double nits) {
    const double direct = std::pow(nits / colour::reference_white, 1 / gamma);
    if (direct <= 1) return direct * (1 - (1 - white) * std::pow(direct, knee));
    const double u = std::log(direct) / range;
    return std::lerp(white, 1, std::lerp(u * (1 + bend) / (1 + bend * u), u, straight_share));
  };
}

Parameters parameters_for(const GreyScale& greys, double hdr_peak) {
  const Polyline wanted = invertible(greys, hdr_peak);
  Parameters parameters = nearest_tone_curve(wanted, hdr_peak);
  parameters.tone_mapping_output_fine_tuning =
      fine_tuning_for(wanted, ToneCurve::from(ToneVariables::from(parameters), hdr_peak));
  return parameters;
}

}  // namespace hdrcast::slhdr
