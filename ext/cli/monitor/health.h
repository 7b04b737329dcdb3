// The answer of /health, for a supervisor's probe, which reads only the status.
#pragma once

#include "cli/http/server.h"
#include "cli/monitor/metrics.h"

namespace hdrcast::monitor {

http::Response health_of(std::span<const Pulse> services, const http::Request& request);

}  // namespace hdrcast::monitor
