#include "containers/ts/clock.h"

#include <algorithm>
#include <utility>

namespace hdrcast::ts {
namespace {

constexpr std::chrono::seconds longest_step{2};
constexpr Time shortest_packet{7520};
// So many PCRs of other programmes mean that ours has gone.
constexpr int most_foreign_pcrs = 256;

}  // namespace

std::optional<Time> pcr_of(const Packet& packet) {
  constexpr std::size_t field_size = 7;
  const auto& b = packet.bytes;
  if (!packet.has_adaptation() || b[4] < field_size || (b[5] & 0x10) == 0) return std::nullopt;
  if (packet.has_error() || packet.pid() >= null_pid) return std::nullopt;
  const std::int64_t base = std::int64_t{read16(b, 6)} << 17 | read16(b, 8) << 1 | b[10] >> 7;
  return Time(base * 100'000 / 9);
}

void Clock::Timebase::follow(Time reading) {
  const Time step = reading - last.value_or(reading);
  // A small step back is reordering or jitter, which must not be counted twice.
  if (step < Time::zero() && step > -longest_step / 4) return;
  if (step > Time::zero() && step <= longest_step) elapsed += step;
  last = reading;
}

void Clock::read(const Packet& packet) {
  if (!pcr_.last) unclocked_ += shortest_packet;
  ++packets_;
  const auto pcr = pcr_of(packet);
  if (!pcr) return;
  if (packet.pid() != pcr_pid_) {
    if (pcr_.last && ++foreign_pcrs_ < most_foreign_pcrs) return;
    pcr_pid_ = packet.pid();
    pcr_.last.reset();
  }
  foreign_pcrs_ = 0;
  const Time before = pcr_.elapsed;
  pcr_.follow(*pcr);
  compare_rate(pcr_.elapsed - before);
}

void Clock::compare_rate(Time step) {
  const Time packet_time = step / std::exchange(packets_, 0);
  if (packet_time == Time::zero()) return;
  const Time before = std::exchange(packet_time_, packet_time);
  rate_compared_ = before > Time::zero();
  if (rate_compared_ && abs(packet_time - before) > before / 20) rate_varies_ = true;
}

Time Clock::now() const { return std::max({pcr_.elapsed, delivery_.elapsed, unclocked_}); }

}  // namespace hdrcast::ts
