#include "core/analysis/histogram.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/colour/transfer.h"

namespace hdrcast::analysis {
namespace {

// The share of the picture up to which a change is only a highlight's.
constexpr double highlight_area = 0.04;
// About 0.3 cd/m². Darker pixels come and go with the bars, so they all count as this.
constexpr std::size_t black_code = 400;

std::uint64_t sum_of(std::span<const std::uint32_t> counts) {
  return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
}

// The most that more than `few` pixels must have risen by, to turn one histogram into the other.
double rise_between(const Histogram& from, const Histogram& to, double few) {
  std::size_t largest = 0;
  // Going down, `origin` keeps as many pixels at or above it as `code` has, but for the few.
  std::size_t origin = Histogram::top_code;
  double unexplained = -few - from.counts()[origin];
  for (std::size_t code = Histogram::top_code; code > black_code; --code) {
    unexplained += to.counts()[code];
    while (unexplained > 0 && origin > black_code) unexplained -= from.counts()[--origin];
    if (code > origin) largest = std::max(largest, code - origin);
  }
  return Histogram::level_of(largest);
}

}  // namespace

double shift_between(const Histogram& a, const Histogram& b) {
  const double few = highlight_area * static_cast<double>(std::max(a.total(), b.total()));
  return std::max(rise_between(a, b, few), rise_between(b, a, few));
}

int code_of(double value, int top) {
  return static_cast<int>(std::lround(std::clamp(value, 0.0, 1.0) * top));
}

Histogram& Histogram::operator+=(const Histogram& other) {
  std::ranges::transform(counts_, other.counts_, counts_.begin(), std::plus{});
  return *this;
}

std::uint64_t Histogram::total() const { return sum_of(counts_); }

double Histogram::percentile(double percent) const {
  const double wanted = std::max(1.0, static_cast<double>(total()) * percent / 100);
  std::uint64_t seen = 0;
  for (std::size_t code = 0; code < counts_.size(); ++code) {
    seen += counts_[code];
    if (static_cast<double>(seen) >= wanted) return level_of(code);
  }
  return 0;
}

double Histogram::share_up_to(double level) const {
  const std::uint64_t pixels = total();
  if (pixels == 0) return 1;
  return static_cast<double>(sum_of(counts().first(code_of(level) + 1))) /
         static_cast<double>(pixels);
}

double Histogram::mean() const { return mean_of(std::identity{}); }

double Histogram::standard_deviation() const {
  return std::sqrt(
      mean_of([centre = mean()](double level) { return (level - centre) * (level - centre); }));
}

double Histogram::mean_nits() const {
  static const auto nits = [] {
    std::array<double, top_code + 1> table{};
    for (std::size_t code = 0; code < table.size(); ++code) {
      table[code] = colour::nits_from_pq(level_of(code));
    }
    return table;
  }();
  return mean_of([](double level) { return nits[code_of(level)]; });
}

}  // namespace hdrcast::analysis
