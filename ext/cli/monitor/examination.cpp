#include "cli/monitor/examination.h"

#include "cli/rules/damage.h"
#include "containers/ts/watchdog.h"

namespace hdrcast::monitor {

std::deque<survey::Surveyed> Examination::run(const io::Input& input, io::LiveSource* source,
                                              Monitor* monitor,
                                              const std::function<void(double)>& progress) {
  const auto service = [&](survey::Surveyed& one) {
    if (monitor) monitor->follow(one.index, one.service);
    if (one.index < checkers.size()) return;
    one.summary.lists_scenes = false;
    rules::Findings& findings =
        checkers.emplace_back(rules::Expectations{required, input.is_live()}).findings();
    for (const rules::Rule* rule : ignored) findings.ignore(*rule);
    if (!monitor) return;
    findings.on_finding = [monitor, index = one.index](const auto& finding, auto detail) {
      monitor->add(index, finding, detail);
    };
  };
  const auto picture = [&](const survey::Surveyed& one, const io::Track& track,
                           const io::Picture& shown) {
    checkers[one.index].add(track, shown);
    if (monitor) monitor->add(one.index, shown, one.summary);
  };
  const auto lapse = [&](const survey::Surveyed& one, const ts::Lapse& what) {
    if (monitor && what.kind == ts::Lapse::Kind::video) monitor->note_stall(one.index);
    rules::check_lapse(what, one.summary.end, checkers[one.index].findings());
  };
  return survey::survey_services(input, source, {service, picture, lapse, progress});
}

}  // namespace hdrcast::monitor
