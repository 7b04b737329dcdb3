// The state of a live input, in Prometheus's text format.
#pragma once

#include <bitset>
#include <map>
#include <mutex>

#include "cli/rules/findings.h"
#include "cli/survey/summary.h"

namespace hdrcast::monitor {

using Clock = std::chrono::steady_clock;

// One thread adds, and any may read. Ages go by the clock, so they rise while nothing comes.
class Metrics {
 public:
  // `summary` already has the picture.
  void add(const io::Picture& picture, const survey::Summary& summary);
  void add(const rules::Finding& finding);

  [[nodiscard]] std::string text() const;

  struct Pulse {
    bool has_pictures = false;
    Clock::duration picture_age{};
    const rules::Rule* last_error = nullptr;
    Clock::duration error_age{};
  };
  [[nodiscard]] Pulse pulse() const;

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

  mutable std::mutex mutex_;
  State state_;
};

}  // namespace hdrcast::monitor
