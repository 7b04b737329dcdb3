#include "core/formats/vivid/tone_maps.h"

#include <algorithm>
#include <cmath>

#include "core/formats/vivid/graphics.h"

namespace hdrcast::vivid {
namespace {

using colour::nits_from_pq;
using colour::pq_from_nits;

plan::ToneMap::Node make_node(double nits, double saturation) {
  return {static_cast<float>(std::sqrt(nits / colour::pq_peak)), static_cast<float>(saturation)};
}

plan::ToneMap tabulate(const auto& node_at) {
  plan::ToneMap tone;
  tone.nodes.reserve(plan::ToneMap::segments + 1);
  for (int i = 0; i <= plan::ToneMap::segments; ++i) {
    tone.nodes.push_back(node_at(static_cast<double>(i) / plan::ToneMap::segments));
  }
  tone.desaturates = std::ranges::any_of(
      tone.nodes, [](plan::ToneMap::Node node) { return node.saturation != 1; });
  return tone;
}

}  // namespace

std::optional<plan::ToneMap> vivid_tone_map(const Metadata& metadata, const Display& display,
                                            double mastering_peak, double graphics_level) {
  const ToneCurve curve =
      protect_graphics(make_tone_curve(metadata, display, mastering_peak), graphics_level, display);
  const SaturationGain saturation(metadata, curve, display, mastering_peak);
  bool finite = std::isfinite(curve(pq_from_nits(display.peak)));
  plan::ToneMap tone = tabulate([&](double x) {
    const double f = curve(x);
    finite = finite && std::isfinite(f);
    return make_node(std::min(nits_from_pq(f), display.peak), saturation(x, f));
  });
  if (!finite) return std::nullopt;
  return tone;
}

plan::ToneMap hlg_to_sdr_tone_map() {
  constexpr double knee = 0.5247;
  constexpr double top = 0.7518;
  constexpr double mapped_top = 0.638285;
  constexpr double white = 350;  // cd/m² that become SDR white.
  plan::ToneMap tone = tabulate([&](double z) {
    // A cubic that leaves the knee with slope 1 and reaches the top with slope 0.
    const double t = std::clamp((z - knee) / (top - knee), 0.0, 1.0);
    const double rolled_off =
        knee + (top - knee) * t * (1 - t) * (1 - t) + (mapped_top - knee) * t * t * (3 - 2 * t);
    const double nits = std::min(nits_from_pq(z <= knee ? z : rolled_off), white);
    const double scene = std::pow(nits_from_pq(z) / colour::hlg_reference_peak, 1 / 1.2);
    const double saturation =
        scene > 0 ? std::pow(nits / (colour::hlg_reference_peak * scene), 0.2) : 0;
    return make_node(nits / white * colour::sdr_peak, saturation);
  });
  tone.style = plan::ToneMap::Style::luminance;
  return tone;
}

}  // namespace hdrcast::vivid
