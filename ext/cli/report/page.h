// The report as one HTML page, which loads nothing and runs nothing.
#pragma once

#include "cli/report/content.h"

namespace hdrcast::report {

std::string page_of(const Content& content);

// Its parts.
std::string headline_figures(const Content& content);
std::string summary_section(const Content& content);
// Empty if there are none.
std::string outages_section(const Content& content);
std::string findings_section(const Content& content);

}  // namespace hdrcast::report
