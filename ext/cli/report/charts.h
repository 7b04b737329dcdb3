// The report's charts, as inline SVG. They stretch with the page, and their text does not.
#pragma once

#include "cli/report/content.h"

namespace hdrcast::report {

// Maximum, average and minimum over time. With `joins_gaps`, lines go on across pictures that have
// no light, but not across an outage.
std::string light_chart(const Content& content, survey::LightRange Column::* series,
                        std::string_view label, bool joins_gaps);
// Thumbnails at their places in time, as many as fit. Each is a link to its still.
std::string filmstrip(const Content& content);
// A bar for each format, where it is in force.
std::string coverage_chart(const Content& content);
// The curves have the classes "d0", "d1" and so on.
std::string curve_chart(const Still& still);

}  // namespace hdrcast::report
