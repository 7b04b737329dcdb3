#include "cli/monitor/health.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace hdrcast::monitor {
namespace {

using Seconds = std::chrono::duration<double>;
using State = io::Service::State;

// For a service that joins to reach its first random access point.
constexpr std::chrono::seconds time_to_start{5};

template <class Number>
bool read_number(const std::string& text, Number& number) {
  const char* end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc{} && stop == end && number >= 0;
}

// Empty if it is well.
std::string ailment_of(const Pulse& pulse, bool needs_pictures, Seconds clean_for) {
  if (needs_pictures && !pulse.is_on_air()) {
    if (pulse.service.state != State::watched) return "No picture: " + pulse.service.reason;
    if (!pulse.has_pictures) return "No picture yet";
    return fmt::format("No picture for {:.0f} s", Seconds(pulse.picture_age).count());
  }
  if (!pulse.last_error || pulse.error_age >= clean_for) return {};
  return fmt::format("Error {}, {:.0f} s ago", pulse.last_error->id,
                     Seconds(pulse.error_age).count());
}

// While others are on air.
bool owes_pictures(const Pulse& pulse) {
  if (pulse.service.state == State::left) return !pulse.may_leave;
  if (pulse.service.state != State::watched) return false;
  return pulse.has_pictures || pulse.picture_age > time_to_start;
}

}  // namespace

http::Response health_of(std::span<const Pulse> services, const http::Request& request) {
  double clean_for = 0;
  std::optional<int> id;
  for (const auto& [name, text] : request.query) {
    if (!(name == "clean-for" && read_number(text, clean_for)) &&
        !(name == "service" && read_number(text, id.emplace()))) {
      return http::refusal(400, "The parameters are clean-for=SECONDS and service=ID");
    }
  }
  const auto is_asked_for = [&](const Pulse& pulse) { return !id || pulse.service.id == id; };
  if (std::ranges::none_of(services, is_asked_for)) {
    return http::refusal(503, fmt::format("No service {} yet", id.value_or(0)));
  }
  const bool all_owe = id || std::ranges::none_of(services, &Pulse::is_on_air);
  std::string text;
  for (const Pulse& pulse : services) {
    if (!is_asked_for(pulse)) continue;
    const auto ailment = ailment_of(pulse, all_owe || owes_pictures(pulse), Seconds(clean_for));
    if (ailment.empty()) continue;
    text += (services.size() > 1 ? pulse.service.title() + ": " : "") + ailment + '\n';
  }
  if (text.empty()) return {.body = "OK\n"};
  return {.status = 503, .body = text};
}

}  // namespace hdrcast::monitor
