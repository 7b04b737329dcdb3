#include "containers/ts/sender_clock.h"

#include <algorithm>
#include <utility>

namespace hdrcast::ts {
namespace {

using namespace std::chrono_literals;

constexpr Time longest_gap_in_file = 10s;
constexpr Time most_jitter = 500ms;
// Pictures that come later than this are about to miss their time.
constexpr Time slack = SenderClock::latency / 2;
constexpr Time window_length = 2s;
constexpr Time negligible_error = 20ms;
// Drift is made good at 1% of the playing speed, which no viewer sees.
constexpr int drift_share = 100;

}  // namespace

SenderClock::Timing SenderClock::follow(const Picture& picture) {
  const Stamps& stamps = picture.stamps;
  const Time before = offset_;
  has_dts_ = has_dts_ || stamps.dts != stamps.pts;
  if (!std::exchange(started_, true)) {
    lead_ = stamps.lead;
    last_arrival_ = window_.start = picture.arrival.value_or(Arrival{});
    last_dts_ = picture.arrival ? picture.arrival->time + lead_.value_or(0s) : 0s;
    offset_ = last_dts_ - stamps.dts;
    latest_pts_ = stamps.pts + offset_;
    return {offset_, true};
  }

  const Time step = stamps.dts + offset_ - last_dts_;
  const bool jumped = jumps(picture, step);
  if (jumped) {
    splice(picture);
  } else if (step <= 0s) {
    return {offset_};
  } else if (step <= 1s) {
    // A gap is no new frame rate, until it recurs.
    period_ = std::min(step, std::exchange(last_step_, step).value_or(step));
  }
  if (picture.arrival) follow_arrival(stamps, *picture.arrival, jumped);

  const Time slew = std::clamp(drift_, -period_ / drift_share, period_ / drift_share);
  drift_ -= slew;
  offset_ += slew;
  // Only a picture that is shown after all others can wait without changing their order.
  if (stamps.pts + offset_ > latest_pts_) offset_ += std::exchange(pause_, {});
  last_dts_ = stamps.dts + offset_;
  latest_pts_ = std::max(latest_pts_, stamps.pts + offset_);
  return {offset_, offset_ != before + slew};
}

bool SenderClock::jumps(const Picture& picture, Time step) const {
  // A small step back may be a datagram out of order, or a B picture of a stream with no DTS.
  const bool may_straggle = picture.reordered && (picture.follows_loss || !has_dts_);
  if (step <= 0s) return step < (may_straggle ? -most_jitter : 0s);
  if (!picture.arrival) return step > longest_gap_in_file;
  // Through an outage, both clocks go on.
  return step - period_ - (picture.arrival->time - last_arrival_.time) > most_jitter;
}

// The new stream may reorder less, and must still start behind all that the old one shows.
void SenderClock::splice(const Picture& picture) {
  offset_ = last_dts_ + period_ - picture.stamps.dts;
  if (picture.entry_point) offset_ = std::max(offset_, latest_pts_ + period_ - picture.stamps.pts);
  pause_ = drift_ = {};
  window_ = {picture.arrival.value_or(Arrival{})};
}

// A source that we kept waiting stamps its buffers late. To follow that would make the pictures
// wait longer, and the source with them, without end. So lateness counts only while we were idle.
void SenderClock::follow_arrival(const Stamps& stamps, Arrival arrival, bool jumped) {
  const auto idle_since = [&](Arrival then) {
    return (arrival.time - then.time) - (arrival.busy - then.busy);
  };
  const Time idle = idle_since(std::exchange(last_arrival_, arrival));
  const bool first_pcr = stamps.lead && !lead_;
  if (stamps.lead) lead_ = stamps.lead;
  const Time lateness = arrival.time - (stamps.dts + offset_ + pause_);
  const Time error = lateness + lead_.value_or(0s);
  const auto pause_for = [&](Time time) {
    pause_ += std::max<Time>(time, 0s);
    drift_ = {};
    window_ = {arrival};
  };
  if (first_pcr || (idle > slack && (jumped ? error : lateness) > slack)) {
    // A longer lead may be from a PCR of the old clock. If it is true, the next window shows that.
    pause_for(std::min<Time>(error, lateness + 1s));
    return;
  }

  window_.least_error = std::min(window_.least_error, error);
  const Time length = arrival.time - window_.start.time;
  if (length < window_length) return;
  const bool was_idle = idle_since(window_.start) > length / 2;
  const Time least = std::exchange(window_, {arrival}).least_error;
  drift_ = least < -negligible_error || (was_idle && least > negligible_error) ? least : 0s;
  if (drift_ > slack) pause_for(drift_);
}

}  // namespace hdrcast::ts
