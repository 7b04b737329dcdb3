#include "core/formats/slhdr/tuning.h"

#include <algorithm>
#include <cmath>

#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

// α of eq. E.26 to E.28. Limits in the wrong order make it a step.
double blending_factor(const Tuning& tuning, double hdr_peak, double display_peak) {
  const double lowest = tuning.untuned_peak;
  const double highest =
      tuning.tuned_peak > 0 ? std::min(tuning.tuned_peak, hdr_peak) : hdr_peak / 2;
  if (display_peak <= lowest) return 0;
  if (display_peak >= highest) return 1;
  const PerceptualScale scale(hdr_peak);
  const auto v = [&](double nits) { return scale.from_light(nits / hdr_peak); };
  return (v(display_peak) - v(lowest)) / (v(highest) - v(lowest));
}

}  // namespace

// Eq. A.13 to A.17
ToneVariables ToneVariables::from(const Parameters& coded) {
  constexpr double gain_step = 2.0 / 255;
  return {coded.tone_mapping_input_signal_black_level_offset / 255.0,
          coded.tone_mapping_input_signal_white_level_offset / 255.0,
          coded.shadow_gain_control * gain_step, coded.highlight_gain_control * gain_step,
          coded.mid_tone_width_adjustment_factor * gain_step};
}

ToneVariables tuned(const ToneVariables& sent, const Tuning& tuning, double hdr_peak,
                    double display_peak) {
  const double alpha = blending_factor(tuning, hdr_peak, display_peak);
  const auto blend = [&](double own, double alt) {
    return alt < 0 ? own : std::lerp(own, alt, alpha);
  };
  return {blend(sent.black_level_offset, tuning.alt_black_level_offset),
          blend(sent.white_level_offset, tuning.alt_white_level_offset),
          blend(sent.shadow_gain, tuning.alt_shadow_gain),
          blend(sent.highlight_gain, tuning.alt_highlight_gain),
          blend(sent.mid_tone_width, tuning.alt_mid_tone_width)};
}

}  // namespace hdrcast::slhdr
