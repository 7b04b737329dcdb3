// HDR Vivid to and from the neutral description of a scene.
#include "core/formats/registry.h"
#include "core/formats/vivid/curve.h"
#include "core/formats/vivid/maker.h"
#include "core/translation/curve_fit.h"
#include "core/translation/estimate.h"

namespace hdrcast::vivid {
namespace {

using analysis::Histogram;
using translation::Knob;
using translation::Losses;
using translation::Scene;

Scene describe(const metadata::Message& message, Losses& losses) {
  const auto& metadata = message.get<Metadata>();
  if (metadata.color_saturation_gain) losses.insert("the saturation gains");
  Scene scene{
      translation::portrait_from({.minimum = Histogram::level_of(metadata.minimum_maxrgb_pq),
                                  .maximum = Histogram::level_of(metadata.maximum_maxrgb_pq),
                                  .linear_mean = Histogram::level_of(metadata.average_maxrgb_pq),
                                  .spread = Histogram::level_of(metadata.variance_maxrgb_pq)})};
  for (const ParameterSet& set : metadata.sets) {
    const double peak =
        colour::nits_from_pq(Histogram::level_of(set.targeted_system_display_maximum_luminance_pq));
    scene.graded_for.push_back(std::max(peak, colour::sdr_peak));
  }
  return scene;
}

// Of a set as the maker lays it out.
void fit_set(const Metadata& metadata, ParameterSet& set, const translation::Curve& wanted,
             double mastering_peak) {
  constexpr double sdr_gamma = 2.2;  // That receivers encode with.
  // Receivers limit p to 3 to 7.5 on other displays than the target.
  constexpr int lowest_p = 16383 * 31 / 100;
  constexpr int highest_p = 16383 * 73 / 100;
  BaseCurve& base = set.base.value();
  Spline& dark = set.splines.front();
  Spline& bright = set.splines.back();
  const std::array knobs{Knob{&base.m_p, lowest_p, highest_p},
                         Knob{&base.m_a, 1, 1023},
                         Knob{&base.m_m, 10, 40},
                         Knob{&dark.mb, 4, 63 << 2, 4},
                         Knob{&dark.strength, 0, 255},
                         Knob{&bright.strength, 0, 255}};
  const auto response = [&]() -> translation::Response {
    const ToneCurve curve = make_tone_curve(metadata, wanted.display, mastering_peak);
    if (!curve.dark.rises() || (curve.bright && !curve.bright->rises())) return {};
    return [curve](double nits) { return colour::nits_from_pq(curve(colour::pq_from_nits(nits))); };
  };
  fit(knobs, response, wanted, sdr_gamma);
}

metadata::Message express(const Scene& scene, const analysis::Recipe& recipe, Losses& losses) {
  note_what_only_blocks_hold(scene, losses);
  if (scene.graded_for.empty()) return maker.make(scene.portrait, recipe);
  if (scene.graded_for.size() > 2) losses.insert("the curves for all displays but two");

  const double target =
      std::clamp(scene.graded_near(recipe.target_peak).value_or(recipe.target_peak), 200.0, 4000.0);
  Metadata fields = vivid_with_curves(scene.portrait.levels, target, recipe.ceiling());
  fit_set(fields, fields.sets.front(), scene.curve_for(target), scene.mastering_peak);
  fit_set(fields, fields.sets.back(), scene.curve_for(colour::sdr_peak), scene.mastering_peak);
  return {{metadata::Format::hdr_vivid}, write(fields), fields};
}

}  // namespace

constexpr translation::Interpreter interpreter{describe, express};

}  // namespace hdrcast::vivid
