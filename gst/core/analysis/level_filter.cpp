#include "core/analysis/level_filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hdrcast::analysis {
namespace {

// The limits for one picture of a still scene. HDR Vivid's default curve ends at 0.2 of the maximum
// + 0.8 of the mean + 0.4 of the spread. That then moves by two 12-bit codes at most, which is less
// than two 10-bit codes of SDR output.
constexpr double creep = Histogram::level_of(1);
constexpr double peak_creep = Histogram::level_of(4);

// The limits grow by so many times the picture's unrest.
constexpr double speed_per_unrest = 4;
// Peaks fall so many times more slowly, which bridges the gaps of a blinking light.
constexpr double peak_hold = 5;
// They rise so many times faster, because a display clips what lies above them.
constexpr double peak_attack = 5;

// As a PQ signal. Smaller shifts are noise.
constexpr double least_shift = 0.01;

// The change that three quarters of the lit picture exceed.
double unrest_between(const Statistics::Thumbnail& a, const Statistics::Thumbnail& b) {
  const std::vector<double> changes = changes_between(a, b);
  return changes.empty() ? 0 : changes[changes.size() / 4];
}

// Levels move at different speeds, so on the way they can cross.
Levels in_order(Levels levels) {
  double floor = levels.minimum;
  const auto raise = [&](double& level) { floor = level = std::max(level, floor); };
  std::ranges::for_each(levels.percentiles, raise);
  raise(levels.highlights);
  raise(levels.maximum);
  floor = levels.minimum;
  raise(levels.mean);
  raise(levels.linear_mean);
  raise(levels.maximum);
  // While one component's peak falls and another's rises, one must still be the picture's.
  raise(*std::ranges::max_element(levels.component_peaks));
  return levels;
}

}  // namespace

Levels LevelFilter::follow(const Statistics& picture, const Change& change, Seconds elapsed,
                           Seconds time_constant) {
  const Levels now = levels_of(picture);
  if (!change.lit) unlit_ = now;
  const Statistics::Thumbnail before = std::exchange(thumbnail_, picture.thumbnail);
  if (!levels_ || change.cut || time_constant <= Seconds::zero()) {
    levels_ = held_ = now;
    last_shift_ = picture.max_rgb;
    unrest_ = 0;
    return now;
  }

  const double memory = std::exp(-elapsed / time_constant);
  const double peak_memory = change.flashing ? 1 : std::exp(-elapsed / time_constant / peak_hold);
  // It fades as the filter's lag does, so that the filter can catch up after a change.
  unrest_ = std::max(unrest_between(before, thumbnail_), unrest_ * (change.lit ? 1 : memory));
  // Not against the picture before, or an area that grows slowly would never count.
  if (const double shift = shift_between(last_shift_, picture.max_rgb); shift > least_shift) {
    last_shift_ = picture.max_rgb;
    unrest_ = std::max(unrest_, shift);
  }

  const auto step = [&](double wanted, double limit) {
    limit += speed_per_unrest * unrest_;
    return std::clamp(wanted, -limit, limit);
  };
  const auto approach = [&](double& level, double target) {
    if (change.flashes_again) level = target;
    level += step((target - level) * (change.fades ? 1 : 1 - memory), creep);
  };
  const auto approach_peak = [&](double& level, double& held, double target) {
    held = std::max(target, std::lerp(target, held, peak_memory));
    const double attack = change.brightens || change.lit ? 0 : std::pow(memory, peak_attack);
    const double lag = held > level ? attack : memory;
    level += step((held - level) * (1 - lag), peak_creep);
  };

  Levels& levels = *levels_;
  for (const auto part : {&Levels::minimum, &Levels::mean, &Levels::linear_mean, &Levels::spread,
                          &Levels::share_within_sdr}) {
    approach(levels.*part, unlit_.*part);
  }
  for (std::size_t i = 0; i < now.percentiles.size(); ++i) {
    approach(levels.percentiles[i], unlit_.percentiles[i]);
  }
  for (const auto part : {&Levels::maximum, &Levels::highlights, &Levels::luminance_highlights}) {
    approach_peak(levels.*part, held_.*part, now.*part);
  }
  for (std::size_t c = 0; c < now.component_peaks.size(); ++c) {
    approach_peak(levels.component_peaks[c], held_.component_peaks[c], now.component_peaks[c]);
  }
  return in_order(levels);
}

}  // namespace hdrcast::analysis
