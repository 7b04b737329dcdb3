#include "core/formats/slhdr/saturation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/colour/transfer.h"
#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

constexpr std::size_t segments = saturation_lumas.size() - 1;
constexpr double one_code = 2.0 / 255;  // Eq. C.39

// EBU R 103 allows -5 to 105 % on all but 1 % of the picture. Resampling chroma needs some of both.
constexpr double margin = 0.04;
constexpr double spare_share = 0.006;
constexpr double least_spare_share = 0.0004;  // For each segment.

// A pure lamp must not drain faces, and a receiver magnifies chroma's noise by the gain's inverse.
// Only a whole sky is worth more of that noise.
constexpr Saturations usual_lowest{1, 0.7, 0.5, 0.4, 0.3, 0.3};
constexpr Saturations lowest_for_sky{1, 0.7, 0.5, 0.4, 0.22, 0.22};
constexpr double sky_share = 0.025;

constexpr double highlight_share =
    0.04;                               // If no more is out of range, nothing may be seen to move.
constexpr double slack = 4 * one_code;  // A steady message is worth more than an exact one.
constexpr analysis::Seconds hold{3};    // Longer than a blinking light stays off.
constexpr double rise_per_second = 0.1;

// A colour that is out of range above some saturation.
struct Limit {
  AmongPivots place;
  double saturation;

  [[nodiscard]] double excess(const Saturations& gains) const {
    return place.of(gains) - saturation;
  }
};
using Limits = std::array<std::vector<Limit>, segments>;

Limits limits_of(std::span<const Swatch> swatches, const Info& info, double most) {
  const SdrLumas lumas(info.parameters, info.src_mdcv.value().max_mastering_luminance);
  const auto m = [&](int i) { return (info.matrix_coefficient_value[i] - 512) / 256.0; };
  const auto mu = [&](int i) {
    return std::ldexp(info.chroma_to_luma_injection[i], -plan::Reconstruction::injection_bits);
  };
  const std::array k{m(0), m(1), m(2), m(3), mu(0), mu(1)};

  Limits limits;
  for (const auto [y, u, v] : swatches) {
    const double luma = lumas.at(y);
    // By eq. C.9 to C.11, each component is luma × (1 + saturation × its reach / y).
    const double injected = std::max(k[4] * u + k[5] * v, 0.0);
    const auto [down, up] = std::minmax({k[0] * v, k[1] * u + k[2] * v, k[3] * u});
    const double fullness =
        luma * std::max((up - injected) / (1 + margin - luma), (injected - down) / (luma + margin));
    if (y <= 0 || most * fullness <= y) continue;
    const AmongPivots place(luma);
    limits[place.below].push_back({place, y / fullness});
  }
  return limits;
}

double count_beyond(std::span<const Limit> limits, const Saturations& gains) {
  return static_cast<double>(
      std::ranges::count_if(limits, [&](const Limit& l) { return l.excess(gains) > one_code; }));
}

// Lowers the segment's two pivots until only `spared` colours are out of range.
void lower(Saturations& gains, std::span<Limit> limits, std::size_t spared,
           const Saturations& lowest) {
  if (limits.size() <= spared) return;
  for (int round = 0; round < 6; ++round) {
    std::ranges::nth_element(limits, limits.begin() + static_cast<std::ptrdiff_t>(spared),
                             std::greater{}, [&](const Limit& l) { return l.excess(gains); });
    const double excess = limits[spared].excess(gains);
    if (excess <= one_code) return;
    // The brighter pivot gives more, since highlights are expected to be pale.
    const std::size_t below = limits[spared].place.below;
    const double f = limits[spared].place.fraction;
    const std::array give{gains[below] > lowest[below] ? (1 - f) / 4 : 0,
                          gains[below + 1] > lowest[below + 1] ? f : 0};
    const double effect = give[0] * (1 - f) + give[1] * f;
    if (effect <= 0) return;
    for (const std::size_t i : {below, below + 1}) {
      gains[i] =
          std::max(gains[i] - excess * give[i - below] / effect, std::min(gains[i], lowest[i]));
    }
  }
}

// What may stay out of range goes to the darkest colours, whose saturation would be missed most.
Saturations fitted(Limits& limits, Saturations gains, double swatches, const Saturations& lowest) {
  double spare = spare_share * swatches;
  std::array<double, segments> spared{};
  for (std::size_t i = 0; i < segments; ++i) {
    const double taken = std::min(spare, count_beyond(limits[i], gains));
    spare -= taken;
    spared[i] = taken + least_spare_share * swatches;
  }
  for (std::size_t i = segments; i-- > 0;) {
    lower(gains, limits[i], static_cast<std::size_t>(spared[i]), lowest);
  }
  return gains;
}

}  // namespace

SdrLumas::SdrLumas(const Parameters& parameters, double hdr_peak) {
  constexpr double gamma = plan::Decomposition::gamma;
  const LuminanceMapping mapping(parameters, hdr_peak);
  const PerceptualScale hdr(hdr_peak);
  const PerceptualScale sdr(colour::sdr_peak);
  for (int i = 0; i <= steps; ++i) {
    const double light = std::pow(1.0 * i / steps, 2 * gamma);
    lumas_[i] = std::pow(sdr.to_light(mapping.down(hdr.from_light(light))), 1 / gamma);
  }
}

double SdrLumas::at(double y) const {
  const double position = steps * std::sqrt(std::clamp(y, 0.0, 1.0));
  const int below = std::min(static_cast<int>(position), steps - 1);
  return lumas_[below] + (lumas_[below + 1] - lumas_[below]) * (position - below);
}

AmongPivots::AmongPivots(double luma) {
  const double code = std::clamp(luma, 0.0, 1.0) * saturation_lumas.back();
  while (code > saturation_lumas[below + 1]) ++below;
  fraction =
      (code - saturation_lumas[below]) / (saturation_lumas[below + 1] - saturation_lumas[below]);
}

double AmongPivots::of(const Saturations& saturations) const {
  return saturations[below] + (saturations[below + 1] - saturations[below]) * fraction;
}

std::vector<Pivot> SaturationLimiter::follow(std::span<const Swatch> swatches, const Info& info,
                                             const Saturations& wanted,
                                             const analysis::Change& change,
                                             analysis::Seconds elapsed) {
  const auto count = static_cast<double>(swatches.size());
  Limits limits = limits_of(swatches, info, std::ranges::max(wanted));
  Saturations aims = fitted(limits, wanted, count, usual_lowest);
  if (count_beyond(limits.back(), aims) > sky_share * count) {
    aims = fitted(limits, aims, count, lowest_for_sky);
  }
  if (std::exchange(wanted_, wanted) != wanted || change.cut) {
    gains_ = aims;
    too_low_for_ = {};
  }

  double beyond = 0;
  for (const auto& part : limits) beyond += count_beyond(part, gains_);
  const bool urgent = change.brightens || beyond > highlight_share * count;
  const bool illegal = beyond > (spare_share + segments * least_spare_share) * count;

  std::vector<Pivot> pivots;
  for (std::size_t i = 0; i < gains_.size(); ++i) {
    const double gap = aims[i] - gains_[i];
    const bool too_low = gap > (aims[i] == wanted[i] ? 0 : slack);
    too_low_for_[i] = too_low ? too_low_for_[i] + elapsed : analysis::Seconds{};
    if (gap < 0 && illegal) gains_[i] += urgent ? gap : std::max(gap, -one_code);
    if (too_low_for_[i] > hold) gains_[i] += std::min(gap, rise_per_second * elapsed.count());
    pivots.push_back({saturation_lumas[i], static_cast<int>(std::lround(gains_[i] / one_code))});
  }
  return pivots;
}

}  // namespace hdrcast::slhdr
