// Watches a live input: tells of findings as they come and of silence, and serves metrics
// and health.
#pragma once

#include <thread>

#include "cli/http/server.h"
#include "cli/monitor/metrics.h"
#include "cli/rules/verdict.h"

namespace hdrcast::monitor {

class Monitor {
 public:
  // Throws SetupError if the address cannot be listened on.
  Monitor(bool json, const std::optional<http::Address>& metrics_address);

  void add(const io::Picture& picture, const survey::Summary& summary) {
    metrics_.add(picture, summary);
  }
  // For Findings::on_finding.
  void add(const rules::Finding& finding, std::string_view detail);

 private:
  void watch_for_silence(const std::stop_token& stop);
  void announce(rules::Event event);

  bool json_;
  Metrics metrics_;
  std::map<std::pair<const rules::Rule*, std::string>, Clock::time_point> quiet_until_;
  std::mutex output_mutex_;
  // These two use the members above from threads of their own.
  std::optional<http::Server> server_;
  std::jthread watchdog_;
};

}  // namespace hdrcast::monitor
