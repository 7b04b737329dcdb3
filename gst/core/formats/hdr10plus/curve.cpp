#include "core/formats/hdr10plus/curve.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace hdrcast::hdr10plus {
namespace {

// Some streams leave maxscl at zero. Then the highest percentile stands in for it.
double scene_peak_of(const Window& window, double mastering_peak) {
  int tenths = std::ranges::max(window.maxscl);
  if (tenths == 0) {
    // Only the top of the list: version 1 gives other meanings to the entries for 5 and 10.
    for (const auto [percentage, value] : window.distribution_maxrgb) {
      if (percentage >= 99) tenths = std::max(tenths, value);
    }
  }
  return tenths > 0 ? std::min(tenths / 10.0, colour::pq_peak) : mastering_peak;
}

// Takes what `adapted` makes of the scene into the display's range. Light stays as it is up to a
// knee, and then follows a hyperbola. Unlike the EETF, that still rises at the scene's peak, so
// highlights keep their detail.
plan::ToneMap fit(const auto& adapted, double scene_peak, const adapt::Display& display) {
  const double peak = display.peak;
  const double top = adapted(scene_peak);
  // From 400 cd/m² up there is room to keep all of SDR's range, however bright the scene.
  const double lowest_knee = std::clamp((peak - 100) / 3, 0.0, 100.0);
  const double knee = std::max(peak * peak / std::max({scene_peak, top, peak}), lowest_knee);
  const double bend = top > peak ? 1 / (peak - knee) - 1 / (top - knee) : 0;

  plan::ToneMap tone;
  tone.nodes.reserve(plan::ToneMap::segments + 1);
  double light = 0;
  for (int i = 0; i <= plan::ToneMap::segments; ++i) {
    const double signal = static_cast<double>(i) / plan::ToneMap::segments;
    // Legal anchors can make a curve fall.
    light = std::max(light, adapted(colour::nits_from_pq(signal)));
    const double excess = std::max(light - knee, 0.0);
    const double rolled_off = light - excess + excess / (1 + bend * excess);
    const double shown = std::lerp(display.black, peak, std::min(rolled_off / peak, 1.0));
    tone.nodes.push_back({static_cast<float>(std::sqrt(shown / colour::pq_peak))});
  }
  return tone;
}

plan::ToneMap follow_curve(const ToneCurve& curve, double scene_peak, double target,
                           const adapt::Display& display) {
  // A scene that is dimmer than the target is not stretched to it.
  const double top = std::max(scene_peak, target);
  // A brighter display needs less of the curve, and none once it can show the whole scene.
  const double spare = display.peak - target;
  const double unmapped = spare > 0 ? spare / std::max(top - target, spare) : 0;
  const auto adapted = [&](double nits) {
    return std::lerp(target * bezier_curve(curve, nits / top), nits, unmapped);
  };
  return fit(adapted, scene_peak, display);
}

}  // namespace

double bezier_curve(const ToneCurve& curve, double x) {
  const double kx = curve.knee_point_x / 4095.0;
  // A knee above black at x = 0 would be a jump.
  const double ky = kx > 0 ? curve.knee_point_y / 4095.0 : 0;
  x = std::min(x, 1.0);
  if (x <= kx) return kx > 0 ? x * ky / kx : 0;

  // The sum of C(N, i) t^i (1 - t)^(N - i) P_i, in Horner's manner.
  const double t = (x - kx) / (1 - kx);
  const auto order = static_cast<double>(curve.bezier_curve_anchors.size() + 1);
  double sum = 0;
  double weight = 1;
  double i = 0;
  for (const int anchor : curve.bezier_curve_anchors) {
    weight *= t * (order - i) / (i + 1);
    sum = (sum + weight * anchor / 1023) * (1 - t);
    ++i;
  }
  return std::lerp(ky, 1.0, sum + weight * t / order);
}

plan::ToneMap hdr10plus_tone_map(const Metadata& metadata, const adapt::Display& display,
                                 double mastering_peak) {
  const Window& window = metadata.windows.front();
  const double scene_peak = scene_peak_of(window, mastering_peak);
  const double target =
      std::min<double>(metadata.targeted_system_display_maximum_luminance, colour::pq_peak);
  return window.tone_mapping && target > 0
             ? follow_curve(*window.tone_mapping, scene_peak, target, display)
             : fit(std::identity{}, scene_peak, display);
}

}  // namespace hdrcast::hdr10plus
