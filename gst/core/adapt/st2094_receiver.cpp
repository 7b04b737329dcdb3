#include "core/adapt/st2094_receiver.h"

#include "core/base/time.h"
#include "core/formats/hdr10plus/curve.h"

namespace hdrcast::adapt::st2094 {
namespace {

constexpr double assumed_mastering_peak = 4000;

}  // namespace

Choice Receiver::Track::follow(const metadata::PictureMetadata& picture, Duration elapsed,
                               const Settings& settings) {
  const metadata::Standing standing = hold.follow(picture.standing(format), elapsed);
  const bool sent = picture.own().find(format) != nullptr;
  if (sent) {
    silence = Duration::zero();
  } else if (silence) {
    silence = time_sum(*silence, elapsed);
  }
  if (!standing.in_force()) return {};
  if (sent) return {Choice::Method::metadata, standing.message};
  const bool held = settings.on_loss == OnLoss::hold &&
                    std::min(standing.age, silence.value_or(forever)) <= settings.max_age;
  return held ? Choice{Choice::Method::held, standing.message} : Choice{};
}

Choice Receiver::decide(const metadata::PictureMetadata& picture, Duration elapsed,
                        const Settings& settings) {
  Choice choice = hdr10plus_.follow(picture, elapsed, settings);
  Choice other = st2094_10_.follow(picture, elapsed, settings);
  if (settings.prefer == metadata::Format::st2094_10) std::swap(choice, other);
  // A held message still wins, or a format that is sent only now and then would flicker.
  if (!choice.message && settings.falls_back) choice = other;
  // Streams do carry zeros here, or whole cd/m² by mistake.
  if (picture.mastering && picture.mastering->peak_nits() >= colour::sdr_peak) {
    choice.mastering = picture.mastering;
  }
  return choice;
}

Adaptation make_plan(const Choice& choice, const Settings& settings, const colour::Signal& input,
                     const colour::Signal& output, st2094_10::PictureSize size) {
  const bool sdr = output.transfer == colour::Transfer::sdr;
  const vivid::Display display{sdr ? colour::sdr_peak : settings.display_peak,
                               settings.display_black, sdr};
  const double peak = choice.mastering ? choice.mastering->peak_nits() : assumed_mastering_peak;

  Adaptation result{
      {.input = input, .output = output, .target = plan::Encoding{.compresses_gamut = sdr}}};
  if (!choice.message) {
    const double black = choice.mastering ? choice.mastering->black_nits() : 0;
    result.plan.tone = vivid::static_tone_map(black, peak, display);
  } else if (const auto* data = choice.message->find<st2094_10::Data>()) {
    auto [grade, fault] = st2094_10::make_grade(*data, display, peak, size);
    result.plan.grade = std::move(grade);
    result.fault = std::move(fault);
  } else {
    const auto& metadata = choice.message->get<hdr10plus::Metadata>();
    result.plan.tone = hdr10plus::hdr10plus_tone_map(metadata, display, peak);
    if (metadata.windows.front().tone_mapping &&
        metadata.targeted_system_display_maximum_luminance == 0) {
      result.fault =
          "hdr10plus: targeted_system_display_maximum_luminance is 0, so the curve "
          "cannot be used";
    }
  }
  return result;
}

}  // namespace hdrcast::adapt::st2094
