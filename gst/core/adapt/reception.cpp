#include "core/adapt/reception.h"

#include "core/adapt/conversion.h"

namespace hdrcast::adapt {
namespace {

// Streams do carry zeros here, or whole cd/m² by mistake.
bool is_believable(const Reception::Mastering& display) {
  return display && display->peak_nits() >= colour::sdr_peak;
}

}  // namespace

double Choice::mastering_peak(double assumed) const {
  return is_believable(stated.mastering) ? stated.mastering.value().peak_nits() : assumed;
}

plan::ToneMap Choice::static_curve(double peak, const Display& display) const {
  const double black = is_believable(stated.mastering) ? stated.mastering.value().black_nits() : 0;
  return conversion::static_tone_map(black, peak, display);
}

bool Choice::same_plan(const Choice& other) const {
  const bool same_message = message && other.message ? message->payload == other.message->payload
                                                     : method == other.method;
  const bool same_essential = essential && other.essential
                                  ? essential->payload == other.essential->payload
                                  : essential == other.essential;
  return same_message && same_essential && coded_full_range == other.coded_full_range &&
         stated == other.stated && reception == other.reception;
}

Display Target::display() const {
  const bool sdr = output.transfer == colour::Transfer::sdr;
  return {sdr ? colour::sdr_peak : settings.display_peak, settings.display_black, sdr};
}

Adaptation begin_pq_plan(const Choice& choice, const Target& target) {
  const Display display = target.display();
  plan::Plan plan{.input = target.input, .output = target.output};
  plan.target = plan::Encoding{.compresses_gamut = display.sdr};
  if (!choice.message) plan.tone = choice.static_curve(choice.mastering_peak(), display);
  return {std::move(plan)};
}

}  // namespace hdrcast::adapt
