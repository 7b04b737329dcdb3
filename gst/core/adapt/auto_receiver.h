// Picks, picture by picture, the process that suits its signal and its metadata.
#pragma once

#include "core/adapt/conversion.h"
#include "core/adapt/st2094_receiver.h"
#include "core/formats/slhdr/receiver.h"

namespace hdrcast::adapt::automatic {

using metadata::Format;

// The formats that go with an HDR picture, best first.
using Preference = std::array<Format, 3>;
inline constexpr Preference usual_preference{Format::hdr_vivid, Format::hdr10plus,
                                             Format::st2094_10};

// From names separated by commas or plus signs. Those not named follow in their usual order. Throws
// std::invalid_argument for an unknown name.
Preference parse_preference(std::string_view text);

struct Settings {
  double display_peak = 1000;
  double display_black = 0;
  double reference_white = colour::reference_white;
  double graphics_level = 0;  // For HDR Vivid. See vivid_graphics.h.

  bool operator==(const Settings&) const = default;
};

struct Choice {
  std::variant<metadata::StaticMetadata, slhdr::Choice, vivid::Choice> by;
  std::optional<Format> format;  // Empty with static metadata.
  std::optional<std::string> fault;

  [[nodiscard]] bool same_plan(const Choice& other) const;
};

class Receiver {
 public:
  // `elapsed` is the time since the picture before.
  Choice decide(const metadata::PictureMetadata& picture, colour::Transfer transfer,
                Duration elapsed, const Settings& settings, const Preference& preference);

 private:
  Choice decide_for_sdr(const metadata::PictureMetadata& picture, Duration elapsed,
                        const Settings& settings);

  std::optional<colour::Transfer> transfer_;
  slhdr::Receiver slhdr_;
  vivid::Receiver vivid_;
  std::array<st2094::Receiver, 2> st2094_;
};

vivid::Adaptation make_plan(const Choice& choice, const Settings& settings,
                            const colour::Signal& input, const colour::Signal& output,
                            st2094_10::PictureSize size);

}  // namespace hdrcast::adapt::automatic
