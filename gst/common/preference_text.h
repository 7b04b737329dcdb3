// The property `prefer`: an order of formats, as text.
#pragma once

#include <stdexcept>
#include <utility>

#include "core/adapt/auto_receiver.h"

namespace hdrcast::common {

// adapt::automatic::usual_preference, as the property's default.
inline constexpr const char* usual_prefer = "hdr-vivid,hdr10plus,st2094-10";

class PreferenceText {
 public:
  // Reads the text if it is new. A bad one changes nothing, and gives the words of a warning.
  std::optional<std::string> follow(const std::string& text) {
    if (std::exchange(text_, text) == text) return std::nullopt;
    try {
      preference_ = adapt::automatic::parse_preference(text);
      return std::nullopt;
    } catch (const std::invalid_argument& error) {
      return std::string("prefer: ") + error.what() + "; the order stays as it was.";
    }
  }

  [[nodiscard]] const adapt::automatic::Preference& preference() const { return preference_; }

 private:
  std::optional<std::string> text_;
  adapt::automatic::Preference preference_ = adapt::automatic::usual_preference;
};

}  // namespace hdrcast::common
