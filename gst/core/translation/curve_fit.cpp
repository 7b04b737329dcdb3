#include "core/translation/curve_fit.h"

#include <cmath>
#include <numeric>

namespace hdrcast::translation {
namespace {

using Values = std::vector<double>;

constexpr int rounds = 8;
constexpr int tries_in_a_round = 6;
constexpr double probe = 1.0 / 256;  // Of a knob's range.

double dot(const Values& a, const Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Each row ends with its right-hand side. The matrix is positive definite, so it needs no pivots.
Values solved(std::vector<Values> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t other = 0; other < rows.size(); ++other) {
      const double factor = other == i ? 0 : rows[other][i] / rows[i][i];
      for (std::size_t k = i; k < rows[i].size(); ++k) rows[other][k] -= factor * rows[i][k];
    }
  }
  Values solution(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) solution[i] = rows[i].back() / rows[i][i];
  return solution;
}

double range_of(const Knob& knob) { return knob.highest - knob.lowest; }

class Fit {
 public:
  Fit(std::span<const Knob> knobs, std::function<Values()> errors)
      : knobs_(knobs), measure_(std::move(errors)), errors_(measure_()) {}

  void run() {
    for (int round = 0; round < rounds && !errors_.empty(); ++round) {
      std::vector<Values> slopes;
      for (const Knob& knob : knobs_) slopes.push_back(slope_of(knob));
      int tries = 0;
      for (; tries < tries_in_a_round && !improves(slopes); ++tries) damping_ *= 8;
      if (tries == tries_in_a_round) return;
      damping_ /= 4;
    }
  }

 private:
  // For a turn through its whole range. Zero if it is at a limit that the errors push it past.
  Values slope_of(const Knob& knob) {
    const int start = *knob.code;
    const int step = knob.unit * std::max(1, static_cast<int>(probe * range_of(knob) / knob.unit));
    const int turn = start + step <= knob.highest ? step : -step;
    *knob.code = start + turn;
    Values slope = measure_();
    *knob.code = start;
    for (std::size_t i = 0; i < slope.size(); ++i)
      slope[i] = (slope[i] - errors_[i]) * range_of(knob) / turn;
    const bool is_stuck =
        slope.empty() || (dot(slope, errors_) > 0 ? start <= knob.lowest : start >= knob.highest);
    return is_stuck ? Values(errors_.size()) : slope;
  }

  bool improves(const std::vector<Values>& slopes) {
    std::vector<Values> rows(slopes.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (const Values& other : slopes) rows[i].push_back(dot(slopes[i], other));
      rows[i][i] += damping_;
      rows[i].push_back(-dot(slopes[i], errors_));
    }
    const Values turns = solved(std::move(rows));
    std::vector<int> before;
    for (const Knob& knob : knobs_) {
      const double turn = std::clamp(turns[before.size()], -1.0, 1.0) * range_of(knob);
      before.push_back(*knob.code);
      *knob.code =
          std::clamp(*knob.code + knob.unit * static_cast<int>(std::lround(turn / knob.unit)),
                     knob.lowest, knob.highest);
    }
    Values errors = measure_();
    if (!errors.empty() && dot(errors, errors) < dot(errors_, errors_)) {
      errors_ = std::move(errors);
      return true;
    }
    for (std::size_t i = 0; i < before.size(); ++i) *knobs_[i].code = before[i];
    return false;
  }

  std::span<const Knob> knobs_;
  std::function<Values()> measure_;  // Empty for a curve that is not sound.
  Values errors_;
  double damping_ = 0.01;
};

}  // namespace

void fit(std::span<const Knob> knobs, const std::function<Response()>& response,
         const Curve& wanted, double sdr_gamma) {
  const auto errors = [&] {
    Values found;
    const Response shown = response();
    if (!shown) return found;
    for (const auto [nits, signal] : wanted.points) {
      const double light = std::clamp(shown(nits), 0.0, wanted.display.peak);
      if (std::isnan(light)) return Values();
      found.push_back((wanted.display.sdr ? std::pow(light / colour::sdr_peak, 1 / sdr_gamma)
                                          : colour::pq_from_nits(light)) -
                      signal);
    }
    return found;
  };
  Fit(knobs, errors).run();
}

}  // namespace hdrcast::translation
