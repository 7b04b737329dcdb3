#include "cli/rules/damage.h"

#include "cli/survey/faults.h"
#include "containers/ts/watchdog.h"

namespace hdrcast::rules {

void check_faults(std::span<const std::string> faults, std::optional<io::Place> place,
                  Findings& findings) {
  for (const std::string_view fault : faults) {
    switch (survey::harm_of(fault)) {
      using enum survey::Harm;
      case hdr_message:
        findings.add("message-unreadable", survey::subject_of(fault), fault, place);
        break;
      case other_message:
        findings.add("sei-length", "", fault, place);
        break;
      case last_picture:
        findings.add("capture-cut", "", fault, place);
        break;
      case pictures:
        findings.add("stream-damage", "", fault, place);
        break;
    }
  }
}

void check_lapse(const ts::Lapse& lapse, Duration time, Findings& findings) {
  const auto add = [&](RuleId rule) {
    const std::string pid = lapse.pid == ts::no_pid ? "" : "PID " + std::to_string(lapse.pid);
    findings.add_again(rule, pid, lapse.text, time);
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
