#include "core/formats/slhdr/output.h"

#include "core/adapt/conversion.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {

using colour::Transfer;

plan::Plan make_output_plan(Choice choice, double display_peak, const colour::Signal& input,
                            const colour::Signal& output) {
  if (output.transfer == Transfer::sdr) {
    return adapt::conversion::make_plan(sdr_signal_of(choice, input), {}, output, {});
  }
  const bool hlg = output.transfer == Transfer::hlg;
  // The sender's own curve brings the picture down better than the EETF, which tables are left to.
  if (hlg && display_peak == 0 && choice.output_peak > colour::hlg_reference_peak) {
    choice.output_peak = output_peak(choice.info() ? *choice.info() : Info{}, choice.hdr_peak,
                                     colour::hlg_reference_peak);
  }
  plan::Plan plan = make_plan(choice, input, output);
  adapt::conversion::finish(plan, choice.output_peak, {.display_peak = hlg ? display_peak : 0});
  return plan;
}

std::optional<metadata::ContentLightLevel> output_light_level(double display_peak) {
  return display_peak > 0 ? std::optional(metadata::ContentLightLevel{}) : std::nullopt;
}

}  // namespace hdrcast::slhdr
