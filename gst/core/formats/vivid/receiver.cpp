#include "core/formats/vivid/receiver.h"

#include "core/formats/vivid/graphics.h"

namespace hdrcast::vivid {
namespace {

using Status = metadata::Standing::Status;

constexpr double assumed_pq_mastering_peak = 4000;

double nominal_hlg_peak(const Metadata* metadata) {
  const int code = metadata ? metadata->system_start_code : 1;
  return code <= 2 ? colour::hlg_reference_peak : 2000.0 * (code - 2);
}

}  // namespace

bool Choice::same_plan(const Choice& other) const {
  const bool same_message = message && other.message ? message->payload == other.message->payload
                                                     : message == other.message;
  return same_message && mastering == other.mastering;
}

Choice Receiver::decide(const metadata::PictureMetadata& picture, Duration elapsed,
                        const Settings& settings) {
  const auto standing = hold_.follow(picture.standing(metadata::Format::hdr_vivid), elapsed);
  Choice choice;
  // Streams do carry zeros here, or whole cd/m² by mistake.
  if (picture.mastering && picture.mastering->peak_nits() >= colour::sdr_peak) {
    choice.mastering = picture.mastering;
  }
  const bool held = standing.status == Status::persisting && settings.on_loss == OnLoss::hold &&
                    standing.age <= settings.max_age;
  if (held || standing.status == Status::own) {
    choice.method = held ? Choice::Method::held : Choice::Method::metadata;
    choice.message = standing.message;
  }
  return choice;
}

Adaptation make_plan(const Choice& choice, const Settings& settings, const colour::Signal& input,
                     const colour::Signal& output) {
  const Metadata* metadata = choice.message ? &choice.message->get<Metadata>() : nullptr;
  const bool hlg = input.transfer == colour::Transfer::hlg;
  const bool sdr = output.transfer == colour::Transfer::sdr;
  const Display display{sdr ? colour::sdr_peak : settings.display_peak, settings.display_black,
                        sdr};
  const double white = hlg ? nominal_hlg_peak(metadata) : colour::pq_peak;
  const double assumed_peak = hlg ? white : assumed_pq_mastering_peak;
  const double mastering_peak = choice.mastering ? choice.mastering->peak_nits() : assumed_peak;

  Adaptation result{{.input = input, .source = plan::Decoding{white}, .output = output}};
  if (output.law == colour::SdrLaw::bt1886) result.plan.output.law = settings.sdr_law;
  std::optional<plan::ToneMap>& tone = result.plan.tone;
  if (metadata) {
    tone = vivid_tone_map(*metadata, display, mastering_peak, settings.graphics_level);
    if (!tone) {
      result.fault = "hdr-vivid: the base_param and 3Spline fields give no finite curve";
      Metadata statistics = *metadata;
      statistics.sets.clear();
      tone = vivid_tone_map(statistics, display, mastering_peak, settings.graphics_level);
    }
  } else if (hlg && sdr) {
    tone = hlg_to_sdr_tone_map();
  } else {
    // HLG is decoded for its nominal peak, whatever it was mastered on.
    tone = static_tone_map(choice.mastering ? choice.mastering->black_nits() : 0,
                           hlg ? white : mastering_peak, display);
    protect_graphics(*tone, settings.graphics_level, display);
  }
  return result;
}

}  // namespace hdrcast::vivid
