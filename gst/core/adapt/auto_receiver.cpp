#include "core/adapt/auto_receiver.h"

#include <algorithm>
#include <stdexcept>

namespace hdrcast::adapt::automatic {
namespace {

using colour::Transfer;

Choice by_static_metadata(const metadata::PictureMetadata& picture) {
  return {metadata::StaticMetadata{picture.mastering, picture.light_level}};
}

}  // namespace

Preference parse_preference(std::string_view text) {
  Preference order = usual_preference;
  std::size_t named = 0;
  constexpr std::string_view separators = ",+ ";
  for (std::size_t at = 0;
       (at = text.find_first_not_of(separators, at)) != std::string_view::npos;) {
    const std::string_view name = text.substr(at, text.find_first_of(separators, at) - at);
    at += name.size();
    const auto is_named = [&](Format format) { return name == name_of(format); };
    if (std::ranges::none_of(metadata::all_formats, is_named)) {
      throw std::invalid_argument("'" + std::string(name) +
                                  "' is not hdr-vivid, hdr10plus or st2094-10");
    }
    const auto rest = std::span(order).subspan(named);
    if (const auto found = std::ranges::find_if(rest, is_named); found != rest.end()) {
      std::rotate(rest.begin(), found, found + 1);
      ++named;
    }
  }
  return order;
}

bool Choice::same_plan(const Choice& other) const {
  if (by.index() != other.by.index()) return false;
  if (const auto* choice = std::get_if<slhdr::Choice>(&by)) {
    return choice->same_plan(std::get<slhdr::Choice>(other.by));
  }
  if (const auto* choice = std::get_if<vivid::Choice>(&by)) {
    return choice->same_plan(std::get<vivid::Choice>(other.by));
  }
  return std::get<metadata::StaticMetadata>(by) == std::get<metadata::StaticMetadata>(other.by);
}

// An SDR picture without SL-HDR1 is more likely an advert than a loss. So a message is held for a
// short while, but not into the next sequence, and Annex F's recovery is never used.
Choice Receiver::decide_for_sdr(const metadata::PictureMetadata& picture, Duration elapsed,
                                const Settings& settings) {
  const metadata::Standing standing = picture.standing(Format::sl_hdr1);
  if (standing.from_earlier_sequence) {
    slhdr_ = {};
    return {};
  }
  auto [choice, fault] = slhdr_.decide(picture, elapsed, {.display_peak = settings.display_peak});
  if (!choice.message) return {.fault = std::move(fault)};
  return {choice, Format::sl_hdr1, std::move(fault)};
}

Choice Receiver::decide(const metadata::PictureMetadata& picture, Transfer transfer,
                        Duration elapsed, const Settings& settings, const Preference& preference) {
  if (transfer_ != transfer) *this = {};
  transfer_ = transfer;
  if (transfer == Transfer::sdr) return decide_for_sdr(picture, elapsed, settings);
  if (transfer == Transfer::linear) return by_static_metadata(picture);

  // Every receiver sees every picture, so that each is ready when its turn comes.
  std::optional<Choice> best;
  for (const Format format : preference) {
    vivid::Choice choice;
    if (format == Format::hdr_vivid) {
      choice = vivid_.decide(picture, elapsed, {});
    } else if (transfer == Transfer::pq) {
      choice = st2094_[format == Format::hdr10plus ? 0 : 1].decide(
          picture, elapsed, {.prefer = format, .falls_back = false});
    }
    if (choice.message && !best) best = Choice{choice, format};
  }
  return best.value_or(by_static_metadata(picture));
}

vivid::Adaptation make_plan(const Choice& choice, const Settings& settings,
                            const colour::Signal& input, const colour::Signal& output,
                            st2094_10::PictureSize size) {
  const bool to_sdr = output.transfer == Transfer::sdr;
  const double peak = settings.display_peak;
  const double black = to_sdr ? 0 : settings.display_black;
  const conversion::Settings display{peak, black, settings.reference_white};
  const auto* slhdr_choice = std::get_if<slhdr::Choice>(&choice.by);
  if (slhdr_choice && !to_sdr) {
    plan::Plan plan = slhdr::make_plan(*slhdr_choice, input, output);
    conversion::finish(plan, slhdr_choice->output_peak, display);
    return {std::move(plan)};
  }
  if (const auto* dynamic = std::get_if<vivid::Choice>(&choice.by)) {
    const vivid::Settings vivid_display{
        .display_peak = peak, .display_black = black, .graphics_level = settings.graphics_level};
    vivid::Adaptation result =
        choice.format == Format::hdr_vivid
            ? vivid::make_plan(*dynamic, vivid_display, input, output)
            : st2094::make_plan(*dynamic, {peak, black}, input, output, size);
    if (!to_sdr) conversion::finish(result.plan, peak, display);
    return result;
  }
  // SL-HDR1's own SDR picture is the one to show on an SDR display.
  const auto* stated = std::get_if<metadata::StaticMetadata>(&choice.by);
  return {
      conversion::make_plan(input, stated ? *stated : metadata::StaticMetadata{}, output, display)};
}

}  // namespace hdrcast::adapt::automatic
