#include "core/formats/slhdr/receiver.h"

#include "core/adapt/conversion.h"
#include "core/formats/registry.h"
#include "core/formats/slhdr/gamut_stage.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {
namespace {

using adapt::Choice;
using colour::Transfer;
using Mastering = adapt::Reception::Mastering;

const Info* info_of(const Choice& choice) {
  return choice.message ? choice.message->find<Info>() : nullptr;
}

Mastering hdr_mastering_of(const metadata::Message& message, const Mastering& stream) {
  const Mastering display = mastering_display(message.get<Info>(), stream);
  return is_hdr(display) ? display : std::nullopt;
}

// Alone, it gives PQ and linear light as they are rebuilt, and SDR as it was sent.
adapt::Adaptation make_plan(const Choice& choice, const adapt::Target& target) {
  const double display_peak = target.settings.display_peak;
  const auto [master, peak] = peaks_of(choice, display_peak);
  if (!choice.dedicated) {
    adapt::Target shown = target;
    shown.settings.display_peak = target.settings.expands ? peak : std::min(peak, master);
    return {.plan = rebuilding_plan(choice, shown), .peak = shown.settings.display_peak};
  }
  if (target.output.transfer == Transfer::sdr) {
    return {
        adapt::conversion::make_plan(sdr_signal_of(choice, target.input), {}, target.output, {})};
  }
  const bool hlg = target.output.transfer == Transfer::hlg;
  adapt::Target rebuilt = target;
  // The sender's own curve brings the picture down better than the EETF, which tables are left to.
  if (hlg && display_peak == 0 && peak > colour::hlg_reference_peak) {
    rebuilt.settings = {.display_peak = colour::hlg_reference_peak};
  }
  plan::Plan plan = rebuilding_plan(choice, rebuilt);
  adapt::conversion::finish(plan, peaks_of(choice, rebuilt.settings.display_peak).output,
                            {.display_peak = hlg ? display_peak : 0});
  return {std::move(plan)};
}

}  // namespace

constexpr adapt::Reception reception{
    .rank = 0,
    .make_plan = make_plan,
    .max_age = std::chrono::seconds(2),
    .mastering_of = hdr_mastering_of,
    .without_mastering =
        "sl-hdr1: src_mdcv_info_present_flag is 0, but the stream has no mastering display of "
        "125 cd/m² or more"};

Peaks peaks_of(const Choice& choice, double display_peak) {
  if (choice.method == Choice::Method::plain) {
    return {0,
            std::min(colour::reference_white, display_peak > 0 ? display_peak : colour::pq_peak)};
  }
  // F.3: the stream's own peak if it is known, else the display's.
  const double assumed = display_peak > 0 ? display_peak : assumed_hdr_peak;
  const double stated = is_hdr(choice.stated.mastering) ? choice.mastering_peak() : assumed;
  const double hdr = std::max(rounded_peak(stated), lowest_hdr_peak);
  const Info* info = info_of(choice);
  return {hdr, info ? output_peak(*info, hdr, display_peak) : output_peak({}, hdr, display_peak)};
}

// A.2.3.4.2. Without target picture information, the stream's colour description decides.
colour::Signal sdr_signal_of(const Choice& choice, colour::Signal input) {
  const Info* info = info_of(choice);
  const int target = info && info->target_picture ? info->target_picture->primaries : 0;
  if (target == target_bt709) input.primaries = colour::bt709;
  if (target == target_bt2020) input.primaries = colour::bt2020;
  return input;
}

plan::Plan rebuilding_plan(const Choice& choice, const adapt::Target& target) {
  const auto& [input, output, settings, size] = target;
  const auto [hdr, peak] = peaks_of(choice, settings.display_peak);
  const double shown = settings.display_peak > 0 ? settings.display_peak : colour::pq_peak;
  plan::Plan plan{.input = sdr_signal_of(choice, input),
                  .source = plan::Decoding{.white = peak, .keeps_overshoot = peak < shown},
                  .output = output};
  if (const Info* info = info_of(choice)) {
    plan.source = make_reconstruction(*info, hdr, peak, settings.tuning);
    // D.4.2 has the mastering peak, but after E.2 the picture's white is the display's.
    plan.expansion = gamut_mapping_for(*info, choice.stated.mastering, peak,
                                       plan::GamutMapping::Direction::inverse);
  } else if (choice.method == Choice::Method::fallback) {
    const auto space = input.primaries == colour::bt2020 ? ColourSpace::bt2020 : ColourSpace::bt709;
    plan.source = make_reconstruction(recovery_message(space, hdr), hdr, peak, settings.tuning);
  }
  return plan;
}

}  // namespace hdrcast::slhdr
