// The faults that readers report, sorted by how much they matter.
#pragma once

#include "cli/io/services.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

void check_faults(std::span<const std::string> faults, std::optional<io::Place> place,
                  Findings& findings);
// `time` is how far the service's pictures have come.
void check_lapse(const ts::Lapse& lapse, Duration time, Findings& findings);

}  // namespace hdrcast::rules
