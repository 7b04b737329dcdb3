#include "core/adapt/adapter.h"

#include "core/adapt/conversion.h"
#include "core/formats/registry.h"
#include "core/metadata/syntax.h"

namespace hdrcast::adapt {
namespace {

using colour::Transfer;
using metadata::Format;

constexpr auto reception_of = formats::hook<&formats::Row::reception>;

bool counts(Format format, Transfer transfer, const Policy& policy) {
  return reception_of(format) && (!policy.dedicated || policy.dedicated->test(index_of(format))) &&
         std::ranges::count(definition_of(format).transfers, transfer) > 0;
}

Adaptation plan_from_signals(const Choice& choice, Target target) {
  if (choice.dedicated) {
    Adaptation made = choice.reception->make_plan(choice, target);
    // Without a message it is a conversion. With one, the format's standard says what it is.
    auto* decoding = std::get_if<plan::Decoding>(&made.plan.source);
    if (decoding && !choice.message) decoding->keeps_sub_blacks = true;
    return made;
  }
  auto& [input, output, settings, size] = target;
  const bool to_sdr = output.transfer == Transfer::sdr;
  if (to_sdr) settings.display_black = 0;
  // An SDR picture is the one to show on an SDR display, whatever HDR it could give.
  if (!choice.reception || (to_sdr && input.transfer == Transfer::sdr)) {
    return {conversion::make_plan(input, choice.stated, output, settings)};
  }
  Adaptation made = choice.reception->make_plan(choice, target);
  if (!to_sdr) conversion::finish(made.plan, made.peak.value_or(settings.display_peak), settings);
  return made;
}

// Gives why the message cannot be applied, or else null, and then takes its mastering display.
const char* admit(const Reception& reception, const metadata::Message& message,
                  const metadata::PictureMetadata& picture, Transfer transfer,
                  Reception::Mastering& mastering) {
  const char* why = reception.objection ? reception.objection(message, transfer) : nullptr;
  if (why || !reception.mastering_of) return why;
  const auto display = reception.mastering_of(message, picture.mastering);
  if (!display) return reception.without_mastering;
  mastering = display;
  return nullptr;
}

}  // namespace

Choice Adapter::Track::follow(Format format, const metadata::PictureMetadata& picture,
                              Transfer transfer, Duration elapsed, const Policy& policy) {
  const Reception& reception = *reception_of(format);
  Choice choice{.reception = &reception, .dedicated = policy.dedicated.has_value()};
  metadata::Standing standing = picture.standing(format);
  // In a channel, a sequence without the format is more likely an advert than a loss.
  if (standing.from_earlier_sequence && !choice.dedicated) {
    *this = {};
    return choice;
  }
  if (standing.message) standing.message = syntax_of(format).completed(standing.message, memory);
  if (standing.message) {
    const char* why = admit(reception, *standing.message, picture, transfer, mastering);
    if (why && std::exchange(standing, {}).status == metadata::Standing::Status::own)
      choice.fault = why;
  }
  choice.stated.mastering = mastering ? mastering : picture.mastering;
  standing = hold.follow(standing, elapsed);
  const bool sent = picture.own().find(format) != nullptr;
  silence = sent ? Duration::zero() : time_sum(silence, elapsed);

  // A message that states how long it applies is lost after that. Any other is due on every
  // picture, and can be held for as long as it is in force.
  const bool timed = definition_of(format).states_persistence;
  const bool holds =
      policy.on_loss == OnLoss::hold && standing.message && (timed || standing.in_force());
  const Duration age = timed ? standing.age : std::min(standing.age, silence);
  const bool applies = standing.in_force() && (timed || sent);
  if (applies ||
      (holds && age <= policy.max_age && (choice.dedicated || age <= reception.max_age))) {
    choice.method = applies ? Choice::Method::metadata : Choice::Method::held;
    choice.message = std::move(standing.message);
  } else if (!timed || holds || policy.on_loss == OnLoss::fall_back) {
    choice.method = Choice::Method::fallback;
  }
  return choice;
}

const Choice& Adapter::follow(const metadata::PictureMetadata& picture, const Incoming& incoming,
                              Duration elapsed, const Policy& policy) {
  // A picture that has lost its meta has the first programme's number, and starts none.
  const bool renumbered =
      picture.programme != 0 && std::exchange(programme_, picture.programme) != picture.programme;
  begins_programme_ = std::exchange(incoming_, incoming) != incoming || renumbered;
  if (begins_programme_) forget();
  const Transfer transfer = incoming.transfer;
  choice_ = {};
  if (transfer != Transfer::sdr) choice_.stated = {picture.mastering, picture.light_level};
  std::optional<std::string> fault;
  Choice essential;
  // Every track sees every picture, so that each is ready when its turn comes.
  for (const Format format : policy.preference) {
    const bool counted = counts(format, transfer, policy);
    if (!counted && !(reception_of(format) && reception_of(format)->reshaping)) continue;
    Choice next = tracks_[index_of(format)].follow(format, picture, transfer, elapsed, policy);
    if (next.message && syntax_of(format).is_essential(*next.message)) essential = next;
    if (!counted) continue;
    if (next.fault) fault = next.fault;
    // A held message still wins, or a format that is sent only now and then would flicker.
    const bool better = next.message ? !choice_.message : next.dedicated && !choice_.reception;
    if (better) choice_ = std::move(next);
  }
  choice_.fault = std::move(fault);
  choice_.essential = essential.message;
  if (essential.message && !choice_.stated.mastering)
    choice_.stated.mastering = essential.stated.mastering;
  if (essential.message) choice_.coded_full_range = picture.colour.full_range;
  return choice_;
}

const char* Adapter::process() const {
  if (const auto format = choice_.format()) return name_of(*format);
  return std::array{"sdr", "pq", "hlg", "linear"}.at(
      static_cast<std::size_t>(incoming_.value().transfer));
}

bool Adapter::aim(const Target& target) {
  if (aimed_ && aimed_->first.same_plan(choice_) && aimed_->second == target) return false;
  aimed_.emplace(choice_, target);
  return true;
}

Adaptation Adapter::make_plan() const { return adapt::make_plan(choice_, aimed_.value().second); }

std::optional<plan::Reshaping> reshaping_for(const Choice& choice, const Target& target) {
  const metadata::MessagePtr& message = choice.essential ? choice.essential : choice.message;
  const auto hook = message ? reception_of(message->kind.format)->reshaping : nullptr;
  const bool stays_sdr =
      target.input.transfer == Transfer::sdr && target.output.transfer == Transfer::sdr;
  if (!hook || (stays_sdr && !choice.essential)) return std::nullopt;
  return hook(*message, choice.coded_full_range.value_or(target.input.full_range));
}

Adaptation make_plan(const Choice& choice, Target target) {
  std::optional<plan::Reshaping> reshaping = reshaping_for(choice, target);
  if (!reshaping) return plan_from_signals(choice, std::move(target));
  target.input = plan::as_reshaped(target.input);
  // A format that is made for another transfer has nothing to say of it.
  const bool fits =
      !choice.reception || std::ranges::any_of(metadata::all_formats, [&](Format format) {
        return reception_of(format) == choice.reception && counts(format, Transfer::pq, {});
      });
  Adaptation made =
      plan_from_signals(fits ? choice : Choice{.stated = choice.stated}, std::move(target));
  made.plan.reshaping = std::move(reshaping);
  return made;
}

}  // namespace hdrcast::adapt
