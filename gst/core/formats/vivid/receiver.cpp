// HDR Vivid on a display.
#include "core/adapt/reception.h"
#include "core/formats/registry.h"
#include "core/formats/vivid/graphics.h"
#include "core/formats/vivid/tone_maps.h"

namespace hdrcast::vivid {
namespace {

double nominal_hlg_peak(const Metadata* metadata) {
  const int code = metadata ? metadata->system_start_code : 1;
  return code <= 2 ? colour::hlg_reference_peak : 2000.0 * (code - 2);
}

adapt::Adaptation make_plan(const adapt::Choice& choice, const adapt::Target& target) {
  const auto& [input, output, settings, size] = target;
  const Metadata* metadata = choice.message ? &choice.message->get<Metadata>() : nullptr;
  const bool hlg = input.transfer == colour::Transfer::hlg;
  const double white = hlg ? nominal_hlg_peak(metadata) : colour::pq_peak;
  const double mastering_peak = hlg ? choice.mastering_peak(white) : choice.mastering_peak();
  Display display = target.display();
  // The curve would stretch the picture over any display.
  if (!choice.dedicated && !settings.expands) display.peak = std::min(display.peak, mastering_peak);

  adapt::Adaptation made{{.input = input, .source = plan::Decoding{white}, .output = output}};
  if (output.law == colour::SdrLaw::bt1886) made.plan.output.law = settings.sdr_law;
  std::optional<plan::ToneMap>& tone = made.plan.tone;
  if (metadata) {
    tone = vivid_tone_map(*metadata, display, mastering_peak, settings.graphics_level);
    if (!tone) {
      made.fault = "hdr-vivid: the base_param and 3Spline fields give no finite curve";
      Metadata statistics = *metadata;
      statistics.sets.clear();
      tone = vivid_tone_map(statistics, display, mastering_peak, settings.graphics_level);
    }
  } else if (hlg && display.sdr) {
    tone = hlg_to_sdr_tone_map();
  } else {
    // HLG is decoded for its nominal peak, whatever it was mastered on.
    tone = choice.static_curve(hlg ? white : mastering_peak, display);
    protect_graphics(*tone, settings.graphics_level, display);
  }
  return made;
}

}  // namespace

constexpr adapt::Reception reception{.rank = 10, .make_plan = make_plan};

}  // namespace hdrcast::vivid
