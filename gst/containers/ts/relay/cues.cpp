#include "containers/ts/relay/cues.h"

#include "containers/ts/section.h"
#include "core/base/big_endian.h"

namespace hdrcast::ts::relay {
namespace {

constexpr std::uint8_t table_id = 0xFC;
constexpr std::size_t adjustment_at = 4;
constexpr std::size_t command_at = 13;
constexpr std::size_t crc_size = 4;
constexpr std::uint8_t splice_insert = 5;
constexpr std::uint8_t time_signal = 6;

// Reads zeros past the end.
class Fields {
 public:
  explicit Fields(ByteView bytes) : rest_(bytes) {}

  std::uint64_t take(std::size_t size) {
    is_cut_ = is_cut_ || size > rest_.size();
    if (is_cut_) return 0;
    const std::uint64_t value = number_in(rest_.first(size));
    rest_ = rest_.subspan(size);
    return value;
  }

  // A flag, six other bits, and 33 of time.
  std::pair<bool, Time> take_flagged_time(bool only_if_flagged) {
    const std::uint64_t first = take(1);
    const bool flag = (first & 0x80) != 0;
    if (only_if_flagged && !flag) return {};
    return {flag, std::chrono::round<Time>(Ticks((first & 1) << 32 | take(4)))};
  }

  [[nodiscard]] bool is_cut() const { return is_cut_; }

 private:
  ByteView rest_;
  bool is_cut_ = false;
};

struct Command {
  Time take_splice_time() {
    const auto [specified, time] = fields.take_flagged_time(true);
    return specified ? time + adjustment : now;
  }

  std::vector<Time> take_splice_insert() {
    const bool cancels = (fields.take(5) & 0x80) != 0;
    if (cancels) return {};
    const std::uint64_t flags = fields.take(1);
    const bool whole_programme = (flags & 0x40) != 0;
    const bool has_duration = (flags & 0x20) != 0;
    const bool immediate = (flags & 0x10) != 0;
    std::vector<Time> points;
    // The first component's time is the default for all.
    for (auto left = whole_programme ? 1 : fields.take(1); left > 0; --left) {
      if (!whole_programme) fields.take(1);
      const Time time = immediate ? now : take_splice_time();
      if (points.empty()) points.push_back(time);
    }
    if (!has_duration || points.empty()) return points;
    const auto [auto_return, duration] = fields.take_flagged_time(false);
    if (auto_return) points.push_back(points.front() + duration);
    return points;
  }

  Fields fields;
  Time adjustment;
  Time now;
};

}  // namespace

std::vector<Time> splice_points(ByteView section, Time now) {
  if (section.size() <= command_at + crc_size || section[0] != table_id || crc32(section) != 0) {
    return {};
  }
  const auto [encrypted, adjustment] =
      Fields(section.subspan(adjustment_at)).take_flagged_time(false);
  Command command{Fields(section.first(section.size() - crc_size).subspan(command_at)), adjustment,
                  now};
  std::vector<Time> points;
  const std::uint64_t type = command.fields.take(1);
  if (type == time_signal) points = {command.take_splice_time()};
  if (type == splice_insert) points = command.take_splice_insert();
  if (encrypted || command.fields.is_cut()) points.clear();
  return points;
}

}  // namespace hdrcast::ts::relay
