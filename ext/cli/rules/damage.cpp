#include "cli/rules/damage.h"

#include <algorithm>

#include "core/metadata/format.h"

namespace hdrcast::rules {

void check_faults(std::span<const std::string> faults, std::optional<std::uint64_t> frame,
                  Findings& findings) {
  constexpr std::array<std::string_view, 4> static_messages{
      "mastering display", "content light level", "SEI type 137", "SEI type 144"};
  for (const std::string_view fault : faults) {
    // A fault in a message begins with the message's name.
    const std::string_view name = fault.substr(0, fault.find(':'));
    if (metadata::format_named(name) || std::ranges::count(static_messages, name) > 0) {
      findings.add("message-unreadable", name, fault, frame);
    } else if (name.starts_with("SEI type") || name == "T.35 message") {
      findings.add("sei-length", "", fault, frame);
    } else if (fault.starts_with("TS: the input ends inside a transport packet")) {
      findings.add("capture-cut", "", fault, frame);
    } else {
      findings.add("stream-damage", "", fault, frame);
    }
  }
}

}  // namespace hdrcast::rules
