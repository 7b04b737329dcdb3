#include "cli/monitor/monitor.h"

#include <fmt/chrono.h>

#include "cli/console.h"
#include "cli/monitor/health.h"

namespace hdrcast::monitor {
namespace {

using namespace std::chrono_literals;
using Kind = rules::Event::Kind;

constexpr auto error_interval = 10s;
constexpr auto advice_interval = 10min;

}  // namespace

Monitor::Monitor(const Settings& settings)
    : json_(settings.json),
      is_quiet_(settings.is_quiet),
      metrics_(settings.names_services, settings.services_may_leave) {
  cli::write_in_background();
  if (settings.metrics_address) {
    const auto serve = [this, more = settings.more_metrics](const http::Request&) {
      return http::Response{.content_type = "text/plain; version=0.0.4; charset=utf-8",
                            .body = metrics_.text() + (more ? more() : "")};
    };
    const auto probe = [this](const http::Request& request) {
      return health_of(metrics_.pulses(), request);
    };
    server_.emplace(*settings.metrics_address,
                    std::vector<http::Route>{{http::Method::get, "/metrics", serve},
                                             {http::Method::get, "/health", probe}});
    cli::tell("Metrics are at " + server_->url() + "/metrics");
  }
  watchdog_ = std::jthread([this](const std::stop_token& stop) { watch_for_silence(stop); });
}

void Monitor::add(std::size_t service, const rules::Finding& finding, std::string_view detail) {
  metrics_.add(service, finding);
  const Clock::time_point now = Clock::now();
  const auto [quiet, is_new] =
      quiet_until_.try_emplace({service, finding.rule, finding.subject}, now);
  if (!is_new && now < quiet->second) return;
  const bool is_error = finding.rule->severity == rules::Severity::error;
  quiet->second = now + (is_error ? error_interval : advice_interval);
  announce({.text = std::string(detail), .finding = &finding}, metrics_.pulses(), service);
}

void Monitor::watch_for_silence(const std::stop_token& stop) {
  for (std::vector<bool> was_silent; !stop.stop_requested(); std::this_thread::sleep_for(100ms)) {
    const std::vector<Pulse> pulses = metrics_.pulses();
    was_silent.resize(pulses.size());
    for (std::size_t index = 0; index < pulses.size(); ++index) {
      const Pulse& pulse = pulses[index];
      const bool silent = pulse.picture_age > longest_silence;
      const bool has_video = pulse.service.state == io::Service::State::watched;
      if (silent == was_silent[index] || !(has_video || pulse.has_pictures)) continue;
      was_silent[index] = silent;
      announce({.kind = silent ? Kind::silence : Kind::pictures,
                .text = silent ? fmt::format("No picture for {} s", longest_silence.count())
                               : "Pictures are arriving"},
               pulses, index);
    }
  }
}

void Monitor::announce(rules::Event event, std::span<const Pulse> all, std::size_t service) const {
  if (is_quiet_) return;
  event.time = fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)));
  event.service = all[service].service;
  event.is_among_others = all.size() > 1;
  cli::print(json_ ? to_json(event) : to_text(event));
}

}  // namespace hdrcast::monitor
