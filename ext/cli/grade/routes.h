// What the server answers. No request names a file.
#pragma once

#include "cli/grade/job.h"
#include "cli/grade/monitors.h"
#include "cli/http/server.h"

namespace hdrcast::grade {

// The page's own files.
std::vector<http::Route> page_routes();

// Under /api. The job and the monitors must outlive them. The monitors get their first picture.
std::vector<http::Route> job_routes(Job& job, Monitors& monitors);

}  // namespace hdrcast::grade
