// The faults that readers report, sorted by what they harm.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace hdrcast::survey {

enum class Harm : std::uint8_t {
  hdr_message,
  other_message,
  last_picture,  // The capture ends inside it.
  pictures,      // And all that are predicted from them.
};

// A fault in a message begins with the message's name.
inline std::string_view subject_of(std::string_view fault) {
  return fault.substr(0, fault.find(':'));
}

Harm harm_of(std::string_view fault);
bool does_harm(std::span<const std::string> faults, Harm harm);

}  // namespace hdrcast::survey
