// How many pixels have each level, as a 12-bit PQ code.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hdrcast::analysis {

// Levels are PQ signals from 0 to 1. An empty histogram answers as a black picture does.
class Histogram {
 public:
  static constexpr int top_code = 4095;

  static constexpr double level_of(std::size_t code) {
    return static_cast<double>(code) / top_code;
  }

  Histogram& operator+=(const Histogram& other);

  // Indexed by code.
  [[nodiscard]] std::span<std::uint32_t> counts() { return counts_; }
  [[nodiscard]] std::span<const std::uint32_t> counts() const { return counts_; }
  [[nodiscard]] std::uint64_t total() const;

  // The lowest level that at least `percent` of the pixels do not exceed.
  [[nodiscard]] double percentile(double percent) const;
  [[nodiscard]] double min() const { return percentile(0); }
  [[nodiscard]] double max() const { return percentile(100); }
  // From 0 to 1.
  [[nodiscard]] double share_up_to(double level) const;

  // The mean of function(level) over the pixels.
  [[nodiscard]] double mean_of(const auto& function) const {
    double sum = 0;
    for (std::size_t code = 0; code < counts_.size(); ++code) {
      if (counts_[code] != 0) sum += counts_[code] * function(level_of(code));
    }
    const std::uint64_t pixels = total();
    return pixels == 0 ? function(0.0) : sum / static_cast<double>(pixels);
  }
  [[nodiscard]] double mean() const;
  [[nodiscard]] double standard_deviation() const;
  // The mean in linear light, in cd/m².
  [[nodiscard]] double mean_nits() const;

  bool operator==(const Histogram&) const = default;

 private:
  std::vector<std::uint32_t> counts_ = std::vector<std::uint32_t>(top_code + 1);
};

// The most that levels have risen or fallen by. Zero if only a highlight's area differs, whatever
// its shape and level.
double shift_between(const Histogram& a, const Histogram& b);

// The nearest code from 0 to `top`, for a value that spans them from 0 to 1.
int code_of(double value, int top = Histogram::top_code);

}  // namespace hdrcast::analysis
