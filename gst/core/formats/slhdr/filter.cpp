#include "core/formats/slhdr/filter.h"

#include <algorithm>
#include <cmath>

#include "core/base/time.h"
#include "core/colour/signal.h"
#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

constexpr double one_code = 0.002;  // Of the white level and of the gain, as they are signalled.
// A level may lag by so much. Any new curve rounds every pixel anew, so a steady one is worth more
// than an exact one. The gain's lag is what a highlight on 3 % of a dark picture makes.
constexpr Levels slack{.black = 0.005, .white = 0, .gain = 0.025};
constexpr std::chrono::seconds white_hold{2};  // Longer than a blinking light stays off.
constexpr double bulk_percent = 95;

double beyond(double e, double allowed) { return e - std::clamp(e, -allowed, allowed); }

// F(e) of eq. C.66, for a value that is safer low. It never leaps up, since scene cuts do that.
double step_for(double e) { return e < -0.1 ? e : std::clamp(e, -0.05, 0.002); }

// The PQ codes that levels up to `bulk` are shown at, in SDR and on a display between SDR and the
// mastering peak.
std::vector<double> as_shown(const Levels& levels, double hdr_peak, double bulk) {
  constexpr int probes = 12;
  const LuminanceMapping to_sdr(parameters_for(levels, hdr_peak), hdr_peak);
  std::vector<double> codes;
  for (const double peak : {colour::sdr_peak, std::sqrt(colour::sdr_peak * hdr_peak)}) {
    const LuminanceMapping mapping = to_sdr.adapted_to(peak);
    const PerceptualScale scale(peak);
    for (int probe = 1; probe <= probes; ++probe) {
      const double nits = peak * scale.to_light(mapping.down(bulk * probe / probes));
      codes.push_back(colour::Quantisation{}.luma_span * colour::pq_from_nits(nits));
    }
  }
  return codes;
}

// Halves the step until the picture moves by no more than `allowed` PQ codes.
Levels advance(const Levels& from, Levels step, double hdr_peak, double bulk, double allowed) {
  const std::vector<double> before = as_shown(from, hdr_peak, bulk);
  const auto near = [&](double a, double b) { return std::abs(a - b) <= allowed; };
  for (;; step = {step.black / 2, step.white / 2, step.gain / 2}) {
    const Levels to{from.black + step.black, from.white + step.white, from.gain + step.gain};
    // The black level's codes are four times finer.
    const double size =
        std::max({4 * std::abs(step.black), std::abs(step.white), std::abs(step.gain)});
    if (size <= one_code / 2 || std::ranges::equal(before, as_shown(to, hdr_peak, bulk), near)) {
      return to;
    }
  }
}

}  // namespace

Levels TemporalFilter::follow(const analysis::Statistics& picture, double hdr_peak,
                              double white_stretch, std::chrono::nanoseconds elapsed,
                              const analysis::Change& change) {
  Levels raw = levels_of(picture, hdr_peak, white_stretch);
  if (!change.lit || !levels_) unlit_ = raw;
  raw = {unlit_.black, raw.white, unlit_.gain};
  if (!levels_ || change.cut || hdr_peak != hdr_peak_) {
    hdr_peak_ = hdr_peak;
    white_unused_for_ = {};
    return levels_.emplace(raw);
  }
  Levels now = *levels_;
  if (change.fades || change.flashes_again) now = {raw.black, now.white, raw.gain};

  // Clipping more than a small highlight would be worse than any jump.
  const double bulk = perceptual_level(picture.max_rgb.percentile(bulk_percent), hdr_peak);
  if (bulk > now.white) now.white = raw.white;

  const double gain_lag = beyond(raw.gain - now.gain, slack.gain);
  Levels step{.black = step_for(beyond(raw.black - now.black, slack.black)),
              .white = -step_for(beyond(now.white - raw.white, slack.white)),
              .gain = step_for(gain_lag)};
  white_unused_for_ =
      step.white < 0 ? time_sum(white_unused_for_, elapsed) : std::chrono::nanoseconds{};
  if (step.white < 0 && (white_unused_for_ < white_hold || change.flashing)) step.white = 0;

  // The further the gain lags, the more the picture itself has changed, which hides a faster move.
  const double allowed = 1 + 100 * std::abs(gain_lag);
  return levels_.emplace(advance(now, step, hdr_peak, bulk, allowed));
}

}  // namespace hdrcast::slhdr
