#include "containers/ts/traffic.h"

#include <algorithm>

#include "containers/ts/section.h"

namespace hdrcast::ts {
namespace {

constexpr std::chrono::seconds usual_null_gap{2};
// A constant rate is worth more than punctual tables.
constexpr std::chrono::seconds longest_null_gap{10};
constexpr std::chrono::seconds longest_sdt_interval{2};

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

  has_eit_ = has_eit_ || pid == eit_pid;
  has_other_si_ = has_other_si_ || (pid >= nit_pid && pid <= tdt_pid);
  if (pid == sdt_pid && !has_sdt_) {
    const SectionRun run = sdt_reader_.read(slot.packet).run;
    has_sdt_ = starts_sdt(run.head) || std::ranges::any_of(run.sections, starts_sdt);
  }
}

bool Traffic::expects_nulls(bool rate_varies) const {
  if (last_null_) return now_ - *last_null_ < (rate_varies ? usual_null_gap : longest_null_gap);
  return !ended_ && !rate_varies && now_ < usual_null_gap;
}

// A stream with other service information most likely has an SDT, even if the probe missed it.
bool Traffic::expects_sdt() const {
  return has_sdt_ || (has_other_si_ && !ended_ && now_ <= longest_sdt_interval);
}

}  // namespace hdrcast::ts
