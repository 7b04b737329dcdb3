#include "core/translation/estimate.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/colour/transfer.h"

namespace hdrcast::translation {
namespace {

constexpr double usual_deviation = 0.1;

// The logistic distribution, whose percentiles have a closed form.
struct Bell {
  static constexpr double deviations_to_a_width = std::numbers::sqrt3 / std::numbers::pi;

  double centre;
  double width;
  double minimum;
  double maximum;

  [[nodiscard]] double percentile(double percent) const {
    return std::clamp(centre + width * std::log(percent / (100 - percent)), minimum, maximum);
  }

  [[nodiscard]] double mean_of(const auto& function) const {
    constexpr int parts = 50;
    double sum = 0;
    for (int i = 0; i < parts; ++i) sum += function(percentile(100 * (i + 0.5) / parts));
    return sum / parts;
  }

  [[nodiscard]] double mean() const { return mean_of(std::identity{}); }
  [[nodiscard]] double linear_mean() const {
    return colour::pq_from_nits(mean_of(colour::nits_from_pq));
  }
};

}  // namespace

analysis::Portrait portrait_from(const Clues& clues) {
  const double maximum = clues.maximum;
  const double minimum = std::min(clues.minimum, maximum);
  const double width =
      clues.spread ? *clues.spread / (2 * std::log(9.0))
                   : clues.deviation.value_or(usual_deviation) * Bell::deviations_to_a_width;
  Bell bell{0, std::max(width, 1e-4), minimum, maximum};

  // Both means rise with the centre.
  double low = -1;
  double high = 2;
  for (int step = 0; step < 14; ++step) {
    bell.centre = (low + high) / 2;
    const bool is_below =
        clues.mean ? bell.mean() < *clues.mean : bell.linear_mean() < clues.linear_mean.value();
    (is_below ? low : high) = bell.centre;
  }

  const auto within = [&](double level) { return std::clamp(level, minimum, maximum); };
  const double highlights = within(clues.highlights.value_or(maximum));
  const double sdr_top = colour::pq_from_nits(colour::sdr_peak);
  analysis::Levels levels{
      .minimum = minimum,
      .mean = within(clues.mean.value_or(bell.mean())),
      .linear_mean = within(clues.linear_mean.value_or(bell.linear_mean())),
      .spread = bell.percentile(90) - bell.percentile(10),
      .share_within_sdr = bell.mean_of([&](double level) { return level <= sdr_top ? 1 : 0; }),
      .maximum = maximum,
      .highlights = highlights,
      .luminance_highlights = highlights,
      .component_peaks = {maximum, maximum, maximum}};
  std::ranges::transform(
      analysis::Levels::percentages, levels.percentiles.begin(),
      [&](int percent) { return std::min(bell.percentile(percent), highlights); });
  return {levels,
          {analysis::code_of(levels.mean), analysis::code_of(width / Bell::deviations_to_a_width)},
          {}};
}

}  // namespace hdrcast::translation
