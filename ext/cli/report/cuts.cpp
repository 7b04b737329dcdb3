#include "cli/report/cuts.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace hdrcast::report {
namespace {

constexpr std::size_t across = 32;
constexpr std::size_t down = 18;
// As a PQ signal: at 100 cd/m², about a sixth more light.
constexpr double least_change = 0.015;
constexpr double times_usual_change = 3;

std::vector<float> layout_of(const scope::Readings& readings) {
  const std::size_t columns = readings.columns;
  const std::size_t rows = readings.codes.size() / columns;
  std::vector<float> layout;
  layout.reserve(across * down);
  for (std::size_t part = 0; part < across * down; ++part) {
    const std::size_t left = part % across * columns / across;
    const std::size_t right = std::max(left + 1, (part % across + 1) * columns / across);
    const std::size_t top = part / across * rows / down;
    const std::size_t bottom = std::max(top + 1, (part / across + 1) * rows / down);
    std::uint32_t sum = 0;
    for (std::size_t y = top; y < bottom; ++y) {
      for (std::size_t x = left; x < right; ++x) sum += readings.codes[y * columns + x];
    }
    const std::size_t full = (right - left) * (bottom - top) * analysis::Histogram::top_code;
    layout.push_back(static_cast<float>(sum) / static_cast<float>(full));
  }
  return layout;
}

double change_between(std::span<const float> a, std::span<const float> b) {
  double sum = 0;
  for (std::size_t part = 0; part < a.size(); ++part) sum += std::abs(a[part] - b[part]);
  return sum / static_cast<double>(a.size());
}

}  // namespace

void CutFinder::add(const scope::Readings& readings) {
  Layout layout = layout_of(readings);
  const double change = seen_.empty() ? 0 : change_between(seen_.back().layout, layout);
  seen_.push_back({std::move(layout), change});
}

bool CutFinder::is_cut(std::size_t index) const {
  const double change = seen_[index].change;
  if (change < least_change) return false;
  // Of the two largest, one may be its other half: a cut can go through a black picture or two.
  std::vector<double> changes(3);
  for (const Seen& seen : seen_) changes.push_back(seen.change);
  std::ranges::sort(changes, std::greater());
  const double usual = changes[2];
  if (change < times_usual_change * usual) return false;
  const double same = std::min(change / times_usual_change, std::max(least_change, reach * usual));
  for (std::size_t before = 0; before < index; ++before) {
    for (std::size_t after = index; after < seen_.size(); ++after) {
      if (change_between(seen_[before].layout, seen_[after].layout) < same) return false;
    }
  }
  return true;
}

bool CutFinder::judge_next() {
  const bool cut = is_cut(next_);
  if (next_ <= reach) {
    ++next_;
  } else {
    seen_.pop_front();
  }
  return cut;
}

}  // namespace hdrcast::report
