// Checks each service of an input in one pass, and tells a monitor what it finds.
#pragma once

#include "cli/monitor/monitor.h"
#include "cli/rules/checker.h"
#include "cli/survey/services.h"

namespace hdrcast::monitor {

struct Examination {
  // `source` and `monitor` are null for a file.
  std::deque<survey::Surveyed> run(const io::Input& input, io::LiveSource* source, Monitor* monitor,
                                   const std::function<void(double)>& progress);

  metadata::FormatSet required;
  std::vector<const rules::Rule*> ignored;
  std::deque<rules::Checker> checkers;  // One for each service.
};

}  // namespace hdrcast::monitor
