#include "core/formats/slhdr/receiver.h"

#include <algorithm>

#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {
namespace {

using metadata::MasteringDisplay;
using metadata::Standing;
using Method = Choice::Method;

// F.3: the stream's own peak if it is known, else the display's.
Choice recovery(const std::optional<MasteringDisplay>& mastering, double display_peak) {
  Choice choice{.method = Method::recovery};
  double peak = display_peak > 0 ? display_peak : assumed_hdr_peak;
  if (mastering && is_hdr(mastering)) {
    choice.mastering = mastering;
    peak = mastering->peak_nits();
  }
  choice.hdr_peak = std::max(rounded_peak(peak), lowest_hdr_peak);
  choice.output_peak = output_peak({}, choice.hdr_peak, display_peak);
  return choice;
}

Choice plain_sdr(double display_peak) {
  Choice choice;
  if (display_peak > 0) choice.output_peak = std::min(choice.output_peak, display_peak);
  return choice;
}

}  // namespace

bool Choice::same_plan(const Choice& other) const {
  const bool same_message = message && other.message ? message->payload == other.message->payload
                                                     : method == other.method;
  return same_message && hdr_peak == other.hdr_peak && output_peak == other.output_peak &&
         tuning == other.tuning;
}

Receiver::Decision Receiver::decide(const metadata::PictureMetadata& picture, Duration elapsed,
                                    const Settings& settings) {
  Decision decision;
  Standing standing = picture.standing(metadata::Format::sl_hdr1);
  if (standing.message) {
    const auto& info = standing.message->get<Info>();
    if (const auto display = mastering_display(info, picture.mastering); is_hdr(display)) {
      mastering_ = display;
    } else {
      if (standing.status == Standing::Status::own) {
        decision.fault =
            "sl-hdr1: src_mdcv_info_present_flag is 0, but the stream has no mastering display of "
            "125 cd/m² or more";
      }
      standing = {};
    }
  }
  standing = hold_.follow(standing, elapsed);

  const bool holds = settings.on_loss == OnLoss::hold && standing.message;
  Choice& choice = decision.choice;
  if (mastering_ && (standing.in_force() || (holds && standing.age <= settings.max_age))) {
    choice = {.method = standing.in_force() ? Method::metadata : Method::held,
              .message = standing.message,
              .mastering = mastering_,
              .hdr_peak = rounded_peak(mastering_->peak_nits())};
    choice.output_peak = output_peak(*choice.info(), choice.hdr_peak, settings.display_peak);
  } else if (holds || settings.on_loss == OnLoss::recover) {
    choice = recovery(mastering_ ? mastering_ : picture.mastering, settings.display_peak);
  } else {
    choice = plain_sdr(settings.display_peak);
  }
  if (choice.adapts()) choice.tuning = settings.tuning;
  return decision;
}

// A.2.3.4.2. Without target picture information, the stream's colour description decides.
colour::Signal sdr_signal_of(const Choice& choice, colour::Signal input) {
  const Info* info = choice.info();
  const int target = info && info->target_picture ? info->target_picture->primaries : 0;
  if (target == target_bt709) input.primaries = colour::bt709;
  if (target == target_bt2020) input.primaries = colour::bt2020;
  return input;
}

plan::Plan make_plan(const Choice& choice, const colour::Signal& input,
                     const colour::Signal& output) {
  plan::Plan plan{.input = sdr_signal_of(choice, input),
                  .source = plan::Decoding{choice.output_peak},
                  .output = output};
  if (const Info* info = choice.info()) {
    plan.source = make_reconstruction(*info, choice.hdr_peak, choice.output_peak, choice.tuning);
    // D.4.2 has the mastering peak, but after E.2 the picture's white is the display's.
    plan.expansion = plan::gamut_mapping_for(*info, choice.mastering, choice.output_peak,
                                             plan::GamutMapping::Direction::inverse);
  } else if (choice.method == Method::recovery) {
    const auto space = input.primaries == colour::bt2020 ? ColourSpace::bt2020 : ColourSpace::bt709;
    plan.source = make_reconstruction(recovery_message(space, choice.hdr_peak), choice.hdr_peak,
                                      choice.output_peak, choice.tuning);
  }
  return plan;
}

}  // namespace hdrcast::slhdr
