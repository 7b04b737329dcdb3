#include "core/analysis/scene_cuts.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hdrcast::analysis {
namespace {

// PQ signals. At 100 cd/m², 0.02 is about a fifth more light.
constexpr double least_layout_change = 0.02;
constexpr double least_level_change = 0.008;
constexpr double black = 0.01;
constexpr double times_usual_change = 3;
// The weight of the newest picture in the usual change.
constexpr double recency = 0.25;

constexpr double noise = 0.0003;       // In a part of a still picture.
constexpr double nearly_all = 0.85;    // Of the parts.
constexpr double least_flash = 0.05;   // What more than a highlight's area must change by.
constexpr double least_stir = 0.005;   // A part that changes less stands still beside a flash.
constexpr double largest_lamp = 0.45;  // A larger share of the picture is a cut, the first time.
// No shot is shorter than the one, and no blinking light is slower than the other.
constexpr Seconds shortest_shot{0.17};
constexpr Seconds longest_flash{2.2};

// Of changes in rising order, without the largest quarter.
double typical(std::span<const double> changes) {
  const auto kept = changes.first(changes.size() - changes.size() / 4);
  return kept.empty() ? 0 : std::reduce(kept.begin(), kept.end()) / std::ssize(kept);
}

}  // namespace

std::vector<double> changes_between(std::span<const double> a, std::span<const double> b) {
  std::vector<double> changes;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::max(a[i], b[i]) > black) changes.push_back(std::abs(a[i] - b[i]));
  }
  std::ranges::sort(changes);
  return changes;
}

// From one thumbnail to the next.
struct SceneCutDetector::Step {
  Step(const Statistics::Thumbnail& from, const Statistics::Thumbnail& to, double usual_change) {
    const std::vector<double> changes = changes_between(from, to);
    size = typical(changes);
    if (changes.empty() || changes.back() == 0) return;
    const double total = std::reduce(changes.begin(), changes.end());
    const double net = std::reduce(to.begin(), to.end()) - std::reduce(from.begin(), from.end());
    rises = net > 0;
    one_way = std::abs(net) > nearly_all * total;
    const auto lit = changes.end() - std::ranges::upper_bound(changes, changes.back() / 2);
    area = static_cast<double>(lit) / std::ssize(changes);
    partial = one_way && changes[changes.size() / 3] < std::max(least_stir, 1.5 * usual_change);
    spills = changes[changes.size() / 5] < changes.back() / 8;

    double along = 0;
    for (std::size_t i = 0; i < from.size(); ++i) {
      const double step = rises ? to[i] - from[i] : from[i] - to[i];
      if (std::max(from[i], to[i]) > black && step > noise) ++along;
    }
    if (along >= nearly_all * std::ssize(changes)) trend = rises ? size : -size;
  }

  double size = 0;
  bool rises = false;
  bool one_way = false;
  bool partial = false;  // It goes one way, but a third of the picture stands still.
  bool spills = false;   // A fifth of the picture takes only a little of it.
  double area = 0;       // The share of the picture that takes most of it.
  double trend = 0;      // Its size with a sign, if nearly all of the picture takes it.
};

bool SceneCutDetector::is_flash(const Step& step, const Outline& now, bool abrupt) const {
  if (step.partial) return step.area < largest_lamp || since_partial_jump_ < longest_flash;
  const bool in_time =
      since_jump_ < (step.spills ? longest_flash : shortest_shot) || since_flash_ < longest_flash;
  return abrupt && step.one_way && in_time &&
         typical(changes_between(before_jump_, now.thumbnail)) < least_layout_change;
}

void SceneCutDetector::follow_light(bool flash, bool rises, Change& change) {
  if (flash) {
    change.flashes_again = rises && !lit_ && since_flash_ < longest_flash;
    lit_ = rises;
    since_flash_ = {};
  } else if (change.cut) {
    since_flash_ = long_ago;
  }
  change.flashing = since_flash_ < longest_flash;
  change.lit = lit_ = lit_ && change.flashing && !change.fades;
}

Change SceneCutDetector::follow(const Statistics& picture, Seconds elapsed) {
  Outline now{picture.thumbnail, {}, picture.max_rgb};
  for (std::size_t i = 0; i < level_count; ++i) {
    now.levels[i] =
        picture.luminance.percentile(100 * (static_cast<double>(i) + 0.5) / level_count);
  }
  const std::optional<Outline> before = std::exchange(last_, now);
  if (!before) return {.cut = true};
  for (Seconds* time : {&since_jump_, &since_partial_jump_, &since_flash_}) *time += elapsed;

  const Step step(before->thumbnail, now.thumbnail, usual_change_);
  Change change{.brightens = step.trend > 0};
  // The first steps out of black are large, but each is no larger than the one before.
  const double last_trend = std::exchange(last_trend_, step.trend);
  change.fades = step.trend * last_trend > 0 && step.size < 2 * std::abs(last_trend);

  const bool abrupt =
      !change.fades &&
      step.size > std::max(least_layout_change, times_usual_change * usual_change_) &&
      typical(changes_between(before->levels, now.levels)) > least_level_change;
  const bool light = !change.fades && is_flash(step, now, abrupt);
  const bool flash = light && shift_between(before->max_rgb, now.max_rgb) > least_flash;
  change.cut = abrupt && !light;
  follow_light(flash, step.rises, change);
  if (flash || change.cut) {
    before_jump_ = before->thumbnail;
    since_jump_ = {};
    since_partial_jump_ = step.partial ? Seconds{} : long_ago;
  }

  // A cut says little about motion. It counts for just enough that a fast fade is not cut up.
  const double counted = change.cut ? std::min(step.size, 2 * least_layout_change) : step.size;
  if (!flash) usual_change_ += recency * (counted - usual_change_);
  return change;
}

}  // namespace hdrcast::analysis
