#include "core/formats/slhdr/parameters.h"

#include <algorithm>
#include <cmath>

#include "core/colour/transfer.h"
#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

constexpr double lightness_hdr_high = 0.7;  // C.3.2.3, note 3
// Eq. A.13 to A.17
constexpr double offset_step = 1.0 / 255;
constexpr double gain_step = 2.0 / 255;

// vMaxOut, which is also nomGain, since vMaxIn is 1. Eq. C.42, C.55
double nominal_gain(double hdr_peak) {
  return PerceptualScale(hdr_peak).from_light(colour::sdr_peak / hdr_peak);
}

int code_for(double overridden, double automatic, double step) {
  const double value = overridden >= 0 ? overridden : automatic;
  return static_cast<int>(std::lround(std::clamp(value / step, 0.0, 255.0)));
}

}  // namespace

double perceptual_level(double pq, double hdr_peak) {
  return PerceptualScale(hdr_peak).from_light(std::min(colour::nits_from_pq(pq) / hdr_peak, 1.0));
}

Levels levels_of(const analysis::Statistics& picture, double hdr_peak, double white_stretch) {
  const auto v = [&](double pq) { return perceptual_level(pq, hdr_peak); };
  const double nom_gain = nominal_gain(hdr_peak);
  const double bs = std::min(v(picture.luminance.percentile(0.01)), 0.1);              // Eq. C.47
  const double ws = std::max(v(picture.max_rgb.percentile(99.999)), nom_gain);         // Eq. C.49
  const double bg = nom_gain * (2 - picture.max_rgb.mean_of(v) / lightness_hdr_high);  // Eq. C.68
  // Eq. C.50, C.51, C.69
  return {.black = 0.6 * bs,
          .white = std::lerp(1.0, ws, white_stretch),
          .gain = std::clamp(bg, nom_gain, 1.0)};
}

// Each value is derived from the codes before it, so that their rounding does not add up.
Parameters parameters_for(const Levels& levels, double hdr_peak, const Overrides& overrides) {
  const double nom_gain = nominal_gain(hdr_peak);
  Parameters p;

  // Eq. C.75, C.77 and C.78 leave out the factors that eq. C.17 and C.18 take back.
  p.tone_mapping_input_signal_black_level_offset =
      code_for(overrides.black_level_offset, 8 * levels.black, offset_step);
  p.tone_mapping_input_signal_white_level_offset =
      code_for(overrides.white_level_offset,
               2 * (1 - std::max(levels.white, nom_gain / levels.gain)), offset_step);
  const double wh = 1 - p.tone_mapping_input_signal_white_level_offset * offset_step / 2;

  // Eq. C.73, C.74, C.76
  p.shadow_gain_control = code_for(
      overrides.shadow_gain, 4 * (std::clamp(levels.gain * wh, nom_gain, 1.0) - 0.5), gain_step);
  const double bg = p.shadow_gain_control * gain_step / 4 + 0.5;

  // Eq. C.58, C.59
  p.highlight_gain_control =
      code_for(overrides.highlight_gain, 4 * std::clamp((0.375 - 0.25 * bg) / nom_gain, 0.25, 0.5),
               gain_step);
  const double dg = p.highlight_gain_control * gain_step / 4 * nom_gain;

  // Eq. C.60 to C.64
  const double xm = (nom_gain - dg) / std::max(1e-8, bg - dg);
  const double xp = std::min({std::clamp(1.12 - bg, 0.2, 0.5), 2 * xm, 2 * (1 - xm)});
  p.mid_tone_width_adjustment_factor = code_for(overrides.mid_tone_width, 2 * xp, gain_step);
  return p;
}

}  // namespace hdrcast::slhdr
