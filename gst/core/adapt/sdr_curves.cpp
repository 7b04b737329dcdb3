#include "core/adapt/sdr_curves.h"

#include <algorithm>
#include <cmath>

#include "core/adapt/settings.h"
#include "core/colour/bt2446.h"

namespace hdrcast::adapt {
namespace {

namespace bt2446 = colour::bt2446;
using plan::LumaMap;
using plan::ToneMap;

// The tables of BT.2446 reach a little beyond the super-whites of HLG and of SDR.
constexpr double highest_hdr_signal = 1.3;
constexpr double highest_sdr_signal = 1.1;

ToneMap sampled(const auto& nits_for) {
  ToneMap tone{.nodes = std::vector<ToneMap::Node>(ToneMap::segments + 1)};
  for (double step = 0; ToneMap::Node& node : tone.nodes) {
    const double nits = nits_for(colour::nits_from_pq(step++ / ToneMap::segments));
    node.level = static_cast<float>(std::sqrt(nits / colour::pq_peak));
  }
  return tone;
}

// Where a condition that holds at `low` stops holding.
double bisect(double low, double high, const auto& holds) {
  for (int step = 0; step < 32; ++step) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

// On SDR signals. It leaves the diagonal with no corner.
struct Shoulder {
  static Shoulder through_white(double start, double white) {
    const auto falls_short = [&](double octaves) {
      return Shoulder{start, std::exp2(octaves)}(1) < white;
    };
    return {start, std::exp2(bisect(-30, 20, falls_short))};
  }

  double operator()(double x) const {
    return x <= start ? x : start + softness * std::log1p((x - start) / softness);
  }

  double start;
  double softness;
};

LumaMap luma_map(LumaMap map, double (*curve)(double), double chroma_gain) {
  map.nodes.resize(LumaMap::segments + 1);
  for (double step = 0; LumaMap::Node& node : map.nodes) {
    const double luma = map.top * std::pow(step++ / LumaMap::segments, 2);
    const double above_black = std::max(luma, 1e-9);
    node = {static_cast<float>(curve(luma)),
            static_cast<float>(chroma_gain * curve(above_black) / above_black)};
  }
  return map;
}

}  // namespace

ToneMap knee_curve(const Knee& knee) {
  const auto signal_of = [&](double nits) { return sdr_signal(knee.law, nits / knee.white); };
  const double peak = signal_of(knee.peak);
  // A source with hardly any highlights needs less than the usual room for them.
  const double white =
      knee.sdr_white > 0 ? knee.sdr_white : std::max(usual_sdr_white, 1 - (peak - 1) / 2);
  // A level that was asked for keeps the picture below it as it is, even if the peak then falls
  // short of signal 1: from 0.95 up to 0.9, and from 0.85 up to 0.55.
  const double room = 1 - white;
  const double earliest =
      knee.sdr_white > 0 ? std::max(1 - room * (1.5 + 10 * room), white / 2) : 0;
  const double start = bisect(
      earliest, white, [&](double at) { return Shoulder::through_white(at, white)(peak) > 1; });
  const Shoulder shoulder = Shoulder::through_white(start, white);
  return sampled([&](double nits) {
    return knee.white * sdr_light(knee.law, std::min(shoulder(signal_of(nits)), knee.most));
  });
}

plan::Bt2446 bt2446_stage(const Look& look, bool up) {
  using colour::sdr_peak;
  if (look.method == Method::bt2446_a && up) {
    return {up, luma_map({sdr_peak, bt2446::hdr_peak, highest_sdr_signal}, bt2446::a_hdr_luma,
                         bt2446::a_chroma_up)};
  }
  if (look.method == Method::bt2446_a) {
    return {up, luma_map({bt2446::hdr_peak, sdr_peak, highest_hdr_signal, bt2446::a_red_darkening},
                         bt2446::a_sdr_luma, bt2446::a_chroma_down)};
  }
  // Crosstalk, one gain on all three components, and its inverse come to that gain alone. All that
  // the crosstalk changes is the luminance which the gain goes by.
  colour::Vector weights = colour::bt2020_weights;
  for (double& weight : weights) weight = (1 - 3 * look.crosstalk) * weight + look.crosstalk;
  const double most = sdr_peak * std::pow(highest_sdr_signal, colour::bt1886_gamma);
  const auto inverse = [=](double nits) { return bt2446::c_hdr_nits(std::min(nits, most)); };
  return {up, plan::LuminanceMap{weights, up ? sampled(inverse) : sampled(bt2446::c_sdr_nits)}};
}

}  // namespace hdrcast::adapt
