// The state of a live input, in Prometheus's text format.
#pragma once

#include <bitset>
#include <map>
#include <mutex>

#include "cli/io/services.h"
#include "cli/rules/findings.h"
#include "cli/survey/summary.h"

namespace hdrcast::monitor {

using Clock = std::chrono::steady_clock;

inline constexpr std::chrono::seconds longest_silence{2};

// How one service stands.
struct Pulse {
  [[nodiscard]] bool is_on_air() const {
    return service.state == io::Service::State::watched && has_pictures &&
           picture_age <= longest_silence;
  }

  io::Service service;
  bool may_leave = false;
  bool has_pictures = false;
  Clock::duration picture_age{};
  const rules::Rule* last_error = nullptr;
  Clock::duration error_age{};
};

// One thread adds, and any may read. Ages go by the clock, so they rise while nothing comes.
// Services go by their index, and the first exists from the start.
class Metrics {
 public:
  Metrics(bool names_services, bool services_may_leave)
      : names_services_(names_services), services_may_leave_(services_may_leave) {}

  void follow(std::size_t index, const io::Service& service);
  // `summary` already has the picture.
  void add(std::size_t service, const io::Picture& picture, const survey::Summary& summary);
  void add(std::size_t service, const rules::Finding& finding);
  // Its video has stopped, so the pictures just added had only been held back.
  void note_stall(std::size_t service);

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::vector<Pulse> pulses() const;

 private:
  static constexpr std::size_t recent_pictures = 100;

  struct FormatState {
    std::uint64_t carried = 0;
    std::uint64_t in_force = 0;
    std::bitset<recent_pictures> recently_in_force;
    std::optional<Clock::time_point> last_message;
    survey::Light light;
  };

  struct RuleState {
    std::uint64_t count = 0;
    std::optional<std::uint64_t> last_frame;
  };

  struct State {
    [[nodiscard]] Pulse pulse() const;

    io::Service service;
    std::uint64_t pictures = 0;
    std::uint64_t bytes = 0;
    std::uint64_t scenes = 0;
    // Both are the start until the first has come.
    Clock::time_point last_picture = Clock::now();
    Clock::time_point last_message = last_picture;
    const rules::Rule* last_error = nullptr;
    Clock::time_point last_error_time;
    metadata::StaticMetadata statics;
    std::array<FormatState, metadata::all_formats.size()> formats;
    std::map<const rules::Rule*, RuleState> rules;
  };

  class Page;

  bool names_services_;
  bool services_may_leave_;
  mutable std::mutex mutex_;
  std::vector<State> services_{1};
};

}  // namespace hdrcast::monitor
