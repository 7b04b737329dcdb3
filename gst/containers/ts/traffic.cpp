#include "containers/ts/traffic.h"

#include <algorithm>
#include <utility>

#include "containers/ts/section.h"

namespace hdrcast::ts {
namespace {

constexpr std::chrono::seconds usual_null_gap{2};
// A constant rate is worth more than punctual tables.
constexpr std::chrono::seconds longest_null_gap{10};
constexpr std::chrono::seconds longest_sdt_interval{2};
constexpr std::chrono::milliseconds shortest_sdt_interval{100};
constexpr std::chrono::seconds longest_table_gap{15};

bool starts_sdt(const Bytes& bytes) {
  return !bytes.empty() && static_cast<TableId>(bytes[0]) == TableId::sdt;
}

}  // namespace

void Traffic::read(const PlacedPacket& slot) {
  const Pid pid = slot.packet.pid();
  now_ = slot.time;
  if (!first_pid_) first_pid_ = pid;
  // Null packets with nothing after them only pad the muxer's last buffer.
  if (after_null_ && pid != null_pid) last_null_ = now_;
  after_null_ = pid == null_pid;

  if (pid == eit_pid) last_eit_ = now_;
  has_other_si_ = has_other_si_ || (pid >= nit_pid && pid <= tdt_pid);
  if (pid == sdt_pid) {
    const SectionRun run = sdt_reader_.read(slot.packet).run;
    if (starts_sdt(run.head) || std::ranges::any_of(run.sections, starts_sdt)) note_sdt();
  }
}

// A shorter step lies between the sections of one table, and a longer one between two feeds.
void Traffic::note_sdt() {
  const Time step = now_ - std::exchange(last_sdt_, now_).value_or(now_);
  if (step >= shortest_sdt_interval && step <= longest_table_gap) sdt_interval_ = step;
}

bool Traffic::has_eit() const { return last_eit_ && now_ - *last_eit_ <= longest_table_gap; }

bool Traffic::expects_nulls(bool rate_varies) const {
  if (last_null_) return now_ - *last_null_ < (rate_varies ? usual_null_gap : longest_null_gap);
  return !ended_ && !rate_varies && now_ < usual_null_gap;
}

bool Traffic::expects_sdt() const {
  if (last_sdt_) {
    // It has stopped when it is overdue by DVB's rule, and has missed its own turn three times.
    const Time interval = sdt_interval_.value_or(longest_sdt_interval);
    return now_ - *last_sdt_ <= std::max<Time>(longest_sdt_interval, interval * 7 / 2);
  }
  // A stream with other service information most likely has an SDT, even if the probe missed it.
  return has_other_si_ && !ended_ && now_ <= longest_sdt_interval;
}

}  // namespace hdrcast::ts
