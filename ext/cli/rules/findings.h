// The rules that a stream has broken, counted in bounded memory.
#pragma once

#include <functional>
#include <optional>

#include "cli/io/stream_clock.h"
#include "cli/rules/catalogue.h"

namespace hdrcast::rules {

// "error" or "advice".
const char* name_of(Severity severity);

const std::vector<const Rule*>& all_rules();

using RuleId = review::RuleIn<catalogue>;

struct Finding {
  const Rule* rule = nullptr;
  std::string subject;  // The field or format, where a rule covers several. Each has its finding.
  std::string detail;   // What was wrong, the first time. It may hold text from the stream.
  std::uint64_t count = 0;                   // Of pictures, or else of times.
  std::optional<std::uint64_t> first_frame;  // Empty for the stream as a whole.
  std::optional<std::uint64_t> last_frame;
  // By the stream's own time. What befalls no picture has that of the last one before it.
  std::optional<Duration> first_time;
  std::optional<Duration> last_time;
};

class Findings {
 public:
  // Counts once for each frame. `pictures` is how many this stands for, from that frame on.
  void add(RuleId rule, std::string_view subject, std::string_view detail,
           std::optional<io::Place> place, std::uint64_t pictures = 1);
  void add(const review::Complaints& complaints, io::Place place);
  // For what befalls the stream and no picture. It counts every time.
  void add_again(RuleId rule, std::string_view subject, std::string_view detail, Duration time) {
    count(rule, subject, detail, std::nullopt, time, 1);
  }
  // From now on this rule is not counted.
  void ignore(const Rule& rule) { ignored_.push_back(&rule); }

  // Errors first, then in the order of all_rules().
  [[nodiscard]] std::vector<Finding> list() const;
  // How many rules of this severity are broken.
  [[nodiscard]] std::size_t broken(Severity severity) const;

  // Told each time that a count rises, with what was wrong this time.
  std::function<void(const Finding&, std::string_view detail)> on_finding;

 private:
  void count(const Rule* rule, std::string_view subject, std::string_view detail,
             std::optional<std::uint64_t> frame, std::optional<Duration> time,
             std::uint64_t pictures);

  std::vector<Finding> findings_;
  std::vector<const Rule*> ignored_;
};

}  // namespace hdrcast::rules
