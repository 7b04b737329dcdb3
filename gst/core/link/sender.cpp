#include "core/link/sender.h"

#include <algorithm>

#include "core/formats/slhdr/receiver.h"
#include "core/formats/slhdr/syntax.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::link {
namespace {

using colour::Transfer;
using metadata::Format;

adapt::Preference received_first(const Display& display, const Settings& settings) {
  adapt::Preference order = settings.preference;
  if (settings.mode != Mode::automatic && settings.mode != Mode::receiver) return order;
  const metadata::FormatSet received = display.received_formats();
  std::ranges::stable_partition(order, [&](Format format) { return received[index_of(format)]; });
  return order;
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

Transmission transmit(adapt::Adapter& adapter, const metadata::PictureMetadata& picture,
                      const colour::Signal& input, adapt::PictureSize size, Duration elapsed,
                      const Display& display, const Settings& settings) {
  const adapt::Choice& choice =
      adapter.follow(picture, {input.transfer, input.primaries, size}, elapsed,
                     {.preference = received_first(display, settings)});
  const colour::Signal signal = slhdr::sdr_signal_of(choice, input);
  metadata::MessagePtr message = choice.message;
  Transmission result{.source = source_of(message, signal)};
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
  const auto* info = choice.message ? choice.message->find<slhdr::Info>() : nullptr;
  if (info && !stated.mastering && !info->src_mdcv) stated.mastering = choice.stated.mastering;
  const Signalling signalling =
      signalling_for(decision, std::move(message), stated, settings.graphics_level);
  result.statics = signalling.statics;
  result.packets = write_packets(signalling, display);
  result.input = decision.adapts ? input : signal;
  if (decision.adapts) {
    result.target = {.display_peak = decision.display_peak,
                     .display_black = decision.display_black,
                     .reference_white = settings.reference_white,
                     .graphics_level = settings.graphics_level};
  } else {
    adapter.pass_on();
    result.target.graphics_level = settings.graphics_level;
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

}  // namespace hdrcast::link
