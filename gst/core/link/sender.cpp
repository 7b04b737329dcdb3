#include "core/link/sender.h"

#include <algorithm>

#include "core/formats/vivid/syntax.h"

namespace hdrcast::link {
namespace {

namespace automatic = adapt::automatic;
using colour::Transfer;
using metadata::Format;

automatic::Preference received_first(const Display& display, const Settings& settings) {
  automatic::Preference order = settings.preference;
  if (settings.mode != Mode::automatic && settings.mode != Mode::receiver) return order;
  const metadata::FormatSet received = display.received_formats();
  std::ranges::stable_partition(order, [&](Format format) { return received[index_of(format)]; });
  return order;
}

metadata::MessagePtr message_of(const automatic::Choice& choice) {
  if (const auto* by = std::get_if<slhdr::Choice>(&choice.by)) return by->message;
  if (const auto* by = std::get_if<vivid::Choice>(&choice.by)) return by->message;
  return nullptr;
}

// An SL-HDR1 message can correct the primaries.
colour::Signal true_signal(const automatic::Choice& choice, const colour::Signal& input) {
  const auto* by = std::get_if<slhdr::Choice>(&choice.by);
  return by ? sdr_signal_of(*by, input) : input;
}

Feed source_of(const metadata::MessagePtr& message, const colour::Signal& signal) {
  Feed source{.transfer = signal.transfer,
              .gamut = signal.primaries == colour::bt2020 ? Gamut::bt2020 : Gamut::bt709};
  if (!message) return source;
  source.format = message->kind.format;
  if (const auto* metadata = message->find<vivid::Metadata>()) {
    source.system_start_code = metadata->system_start_code;
  }
  return source;
}

}  // namespace

bool Transmission::same_plan(const Transmission& other) const {
  if (decision.adapts != other.decision.adapts || target != other.target) return false;
  return decision.adapts ? choice.same_plan(other.choice) : source == other.source;
}

Transmission Sender::follow(const metadata::PictureMetadata& picture, const colour::Signal& input,
                            Duration elapsed, const Display& display, const Settings& settings) {
  // SL-HDR1's choice depends on the peak, which is the same for every message.
  const Decision likely = choose_mode(display, {Format::sl_hdr1, Transfer::sdr}, settings);
  Transmission result;
  result.choice =
      receiver_.decide(picture, input.transfer, elapsed, {.display_peak = likely.display_peak},
                       received_first(display, settings));
  const colour::Signal signal = true_signal(result.choice, input);
  metadata::MessagePtr message = message_of(result.choice);
  result.source = source_of(message, signal);
  result.decision = choose_mode(display, result.source, settings);

  // We do not apply SL-HDR2 and SL-HDR3, but the display may.
  const auto carried =
      picture.standing(input.transfer == Transfer::pq ? Format::sl_hdr2 : Format::sl_hdr3);
  if (result.decision.mode != Mode::receiver && input.transfer != Transfer::sdr &&
      carried.in_force()) {
    const Feed source = source_of(carried.message, signal);
    if (Decision other = choose_mode(display, source, settings); other.mode == Mode::receiver) {
      message = carried.message;
      result.source = source;
      result.decision = std::move(other);
    }
  }

  const Decision& decision = result.decision;
  metadata::StaticMetadata stated{picture.mastering, picture.light_level};
  // A held SL-HDR1 message may rest on a mastering display that the picture no longer has.
  const auto* slhdr = std::get_if<slhdr::Choice>(&result.choice.by);
  if (slhdr && !stated.mastering && !slhdr->info()->src_mdcv) stated.mastering = slhdr->mastering;
  const Signalling signalling =
      signalling_for(decision, std::move(message), stated, settings.graphics_level);
  result.statics = signalling.statics;
  result.packets = write_packets(signalling, display);
  if (decision.adapts) {
    result.target = {decision.display_peak, decision.display_black, settings.reference_white,
                     settings.graphics_level};
  }
  return result;
}

Signalling signalling_for(const Decision& decision, metadata::MessagePtr message,
                          const metadata::StaticMetadata& statics, double graphics_level) {
  Signalling signalling{decision.mode, decision.transfer};
  if (decision.mode == Mode::receiver) {
    signalling.message = std::move(message);
    signalling.graphics_level = graphics_level;
  }
  if (decision.mode == Mode::sdr) return signalling;
  // An adapted picture is as if mastered on this display, and has no MaxCLL or MaxFALL
  // (TS 103 433-1 E.3).
  const metadata::StaticMetadata adapted{
      metadata::MasteringDisplay::bt2020(decision.display_peak, decision.display_black)};
  signalling.statics = decision.adapts ? adapted : statics;
  return signalling;
}

vivid::Adaptation make_plan(const Transmission& transmission, const colour::Signal& input,
                            const colour::Signal& output, st2094_10::PictureSize size) {
  if (transmission.decision.adapts) {
    return automatic::make_plan(transmission.choice, transmission.target, input, output, size);
  }
  return {adapt::conversion::make_plan(true_signal(transmission.choice, input), {}, output, {})};
}

}  // namespace hdrcast::link
