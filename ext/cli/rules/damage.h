// The faults that readers report, sorted by how much they matter.
#pragma once

#include "cli/io/services.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

void check_faults(std::span<const std::string> faults, std::optional<std::uint64_t> frame,
                  Findings& findings);
void check_lapse(const ts::Lapse& lapse, Findings& findings);

}  // namespace hdrcast::rules
