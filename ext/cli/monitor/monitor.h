// Watches a live input: tells of findings as they come and of silence, and serves metrics
// and health.
#pragma once

#include <thread>

#include "cli/http/server.h"
#include "cli/monitor/metrics.h"
#include "cli/rules/verdict.h"

namespace hdrcast::monitor {

// Services go by their index, as io::read_services() gives it.
class Monitor {
 public:
  struct Settings {
    bool json = false;
    std::optional<http::Address> metrics_address;
    bool names_services = false;  // In the metrics, even if there is only one.
    bool services_may_leave = false;
    bool is_quiet = false;                      // The standard output has another use.
    std::function<std::string()> more_metrics;  // Any thread may call it.
  };

  // Throws SetupError if the address cannot be listened on.
  explicit Monitor(const Settings& settings);

  void follow(std::size_t index, const io::Service& service) { metrics_.follow(index, service); }
  void add(std::size_t service, const io::Picture& picture, const survey::Summary& summary) {
    metrics_.add(service, picture, summary);
  }
  // For Findings::on_finding.
  void add(std::size_t service, const rules::Finding& finding, std::string_view detail);

  void note_stall(std::size_t service) { metrics_.note_stall(service); }

 private:
  void watch_for_silence(const std::stop_token& stop);
  void announce(rules::Event event, std::span<const Pulse> all, std::size_t service) const;

  bool json_;
  bool is_quiet_;
  Metrics metrics_;
  std::map<std::tuple<std::size_t, const rules::Rule*, std::string>, Clock::time_point>
      quiet_until_;
  // These two use the members above from threads of their own.
  std::optional<http::Server> server_;
  std::jthread watchdog_;
};

}  // namespace hdrcast::monitor
