#include "cli/rules/damage.h"

#include <algorithm>

#include "containers/ts/watchdog.h"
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

void check_lapse(const ts::Lapse& lapse, Findings& findings) {
  const auto add = [&](RuleId rule) {
    const std::string pid = lapse.pid == ts::no_pid ? "" : "PID " + std::to_string(lapse.pid);
    findings.add_again(rule, pid, lapse.text);
  };
  switch (lapse.kind) {
    using enum ts::Lapse::Kind;
    case table:
      add("table-missing");
      break;
    case names:
      add("sdt-missing");
      break;
    case unlisted:
      add("service-unread");
      break;
    case pcr:
      add("pcr-gap");
      break;
    case late_pcr:
      add("pcr-late");
      break;
    case sound:
      add("sound-stopped");
      break;
    case video:
      add("video-stopped");
      break;
    case departure:
      add("service-left");
      break;
  }
}

}  // namespace hdrcast::rules
