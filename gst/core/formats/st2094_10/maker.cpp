// ST 2094-10 metadata from a picture's levels, by TS 103 572 clause 4.3.
#include <algorithm>
#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/colour/transfer.h"
#include "core/dm/looks.h"
#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {
namespace {

using dm::Anchors;

// In cd/m².
constexpr double sdr_peak = 100;
constexpr std::array hdr_targets{400.0, 600.0, 1000.0};
constexpr double reference_white = 203;
constexpr double white_in_sdr = 67.7;  // 85 % of the signal, as with no metadata.
constexpr double top_mid_tone = 100;
constexpr double dimmest_top_mid_tone = 92;
// Receivers darken a scene whose average is above about 1/32 of the display's peak.
constexpr double highest_average = 2.5;

int code_of_nits(double nits) { return analysis::code_of(colour::pq_from_nits(nits)); }

// Anchors that hold the exposure still, so that only the scene's peak shapes the curve.
Anchors steady_anchors(const analysis::Levels& levels) {
  return {0, std::min(colour::nits_from_pq(levels.mean), highest_average),
          std::max(colour::nits_from_pq(levels.maximum), hdr_targets.front())};
}

// Eq. 9 to 11.
ContentRangeOffsets offsets_to(const Anchors& anchors, const ContentRange& range) {
  const auto offset = [](double nits, int code) { return 2048 + (code_of_nits(nits) - code) / 2; };
  return {offset(anchors.minimum, range.min_pq), offset(anchors.maximum, range.max_pq),
          offset(anchors.average, range.avg_pq)};
}

// Eq. 4 and 6.
TrimPass trim_of(double target, double gain, double power = 1) {
  return {.target_max_pq = code_of_nits(target),
          .trim_slope = analysis::code_of(gain - 0.5, 4096),
          .trim_power = analysis::code_of(power - 0.5, 4096)};
}

TrimPass sdr_trim(const Anchors& anchors) {
  TrimPass trim =
      trim_of(sdr_peak, white_in_sdr / curve_through(anchors, {sdr_peak})(reference_white));
  // The curve acts on each component, which pales colours. Eq. 8.
  constexpr double saturation_gain = 0.2;
  trim.trim_saturation_gain = analysis::code_of(saturation_gain + 0.5, 4096);
  return trim;
}

// Gives back what the curve takes from the mid-tones. The power keeps the gain out of the shadows.
TrimPass hdr_trim(const Anchors& anchors, double target) {
  const double shown = curve_through(anchors, {target})(top_mid_tone);
  const double wanted = std::max(shown, dimmest_top_mid_tone);
  const double power = 1 + (wanted / shown - 1) / 6;
  return trim_of(target, std::pow(wanted / target, 1 / power) * target / shown, power);
}

// Levels 1 to 5, in that order.
Data data_for(const analysis::Portrait& portrait, const analysis::Recipe& recipe) {
  const auto& [levels, image_level, bars] = portrait;
  Data data;
  // Eq. 1 to 3.
  const ContentRange range{analysis::code_of(levels.minimum), analysis::code_of(levels.maximum),
                           analysis::code_of(levels.mean)};
  data.blocks.emplace_back(range);
  data.blocks.insert(data.blocks.end(), recipe.trims.begin(), recipe.trims.end());
  // A user's trims were judged on the plain anchors.
  if (recipe.trims.empty()) {
    const Anchors anchors = steady_anchors(levels);
    data.blocks.emplace_back(sdr_trim(anchors));
    for (const double target : hdr_targets) data.blocks.emplace_back(hdr_trim(anchors, target));
    data.blocks.emplace_back(offsets_to(anchors, range));
  }
  data.blocks.emplace_back(FilteredLevel{image_level.mean, image_level.deviation});
  if (recipe.active_area) data.blocks.emplace_back(area_within(bars));
  return data;
}

}  // namespace

constexpr analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  const Data fields = data_for(portrait, recipe);
  return metadata::Message{{metadata::Format::st2094_10}, write(fields), fields};
}};

}  // namespace hdrcast::st2094_10
