#include "containers/ts/clock.h"

#include <algorithm>
#include <utility>

namespace hdrcast::ts {
namespace {

constexpr std::chrono::seconds longest_step{2};
constexpr Time shortest_packet{7520};
// Of the step between two PCRs, read at 90 kHz.
constexpr Time pcr_error = std::chrono::microseconds(13);
constexpr int most_steadiness = 64;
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
  const std::int64_t packets = std::exchange(packets_, 0);
  const Time packet_time = step / packets;
  if (packet_time == Time::zero()) return;
  const Time before = std::exchange(packet_time_, packet_time);
  rate_compared_ = before > Time::zero();
  const std::int64_t packets_before = std::exchange(timed_packets_, packets);
  if (!rate_compared_) return;
  if (abs(packet_time - before) > before / 20) rate_varies_ = true;
  const bool same =
      abs(packet_time - before) <= pcr_error / packets + pcr_error / packets_before + Time(2);
  steadiness_ = std::clamp(steadiness_ + (same ? 1 : -2), -most_steadiness, most_steadiness);
}

Time Clock::now() const { return std::max({pcr_.elapsed, delivery_.elapsed, unclocked_}); }

}  // namespace hdrcast::ts
