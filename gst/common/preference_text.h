// The property `prefer`: an order of formats, as text.
#pragma once

#include <stdexcept>
#include <utility>

#include "core/adapt/preference.h"

namespace hdrcast::common {

class PreferenceText {
 public:
  // Reads the text if it is new. A bad one changes nothing, and `warn` is told why.
  const adapt::Preference& follow(const std::string& text, const auto& warn) {
    try {
      if (std::exchange(text_, text) != text) preference_ = adapt::parse_preference(text);
    } catch (const std::invalid_argument& error) {
      warn(std::string("prefer: ") + error.what() + "; the order stays as it was.");
    }
    return preference_;
  }

 private:
  std::string text_;
  adapt::Preference preference_ = adapt::usual_preference();
};

}  // namespace hdrcast::common
