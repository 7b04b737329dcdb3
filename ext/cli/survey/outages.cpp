#include "cli/survey/outages.h"

#include <algorithm>

#include "cli/survey/faults.h"

namespace hdrcast::survey {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t reach = 32;  // In pictures: more than any reordering.
constexpr std::size_t most_signs = 256;
// With fewer whole pictures between them, two outages are one.
constexpr std::uint64_t respite = 8;
// A shorter gap with no fault may be an uneven frame rate.
constexpr Duration long_pause = 1s;

}  // namespace

void OutageFinder::note(Sign sign) {
  // Only where no picture comes. The first and the last sign then tell all.
  if (signs_.size() == most_signs) signs_.pop_back();
  signs_.push_back(sign);
}

void OutageFinder::decode(std::uint64_t number, const io::Sample& sample, bool is_lost) {
  if (is_lost || does_harm(sample.faults, Harm::pictures)) note_damage(number);
  const Duration duration = sample.duration.value_or(Duration());
  if (sample.dts && next_dts_ && *sample.dts > time_sum(*next_dts_, long_pause)) {
    note({number, Sign::follows_pause});
  }
  next_dts_ = sample.dts ? std::optional(time_sum(*sample.dts, duration)) : std::nullopt;
  if (is_lost && sample.pts) {
    const Duration end = time_sum(*sample.pts, duration);
    lost_until_ = std::max(end, lost_until_.value_or(end));
  } else {
    lost_until_.reset();
  }
}

bool OutageFinder::has_sign_near(std::uint64_t sample) const {
  return std::ranges::any_of(signs_, [&](const Sign& sign) {
    return sign.sample + reach >= sample && sign.sample <= sample + reach;
  });
}

// The median, since a transport stream gives a short gap to the picture before it.
Duration OutageFinder::usual_duration() const {
  std::vector<Duration> durations(waiting_.size());
  std::ranges::transform(waiting_, durations.begin(), &Shown::duration);
  const auto middle = durations.begin() + (std::ssize(durations) - 1) / 2;
  std::ranges::nth_element(durations, middle);
  return *middle;
}

// Leading pictures are shown before their random access point, so an earlier loss still harms them.
bool OutageFinder::is_damaged(const Shown& picture) {
  if (picture.entry_point) {
    entry_ = picture.sample;
    has_old_damage_ = false;
  }
  const auto harms = [&](const Sign& sign) {
    if (sign.kind == Sign::follows_pause || sign.sample > picture.sample) return false;
    return sign.kind == Sign::damaged ? sign.sample >= entry_ : sign.sample > entry_;
  };
  for (; !signs_.empty() && signs_.front().sample + reach < picture.sample; signs_.pop_front()) {
    has_old_damage_ = has_old_damage_ || harms(signs_.front());
  }
  return has_old_damage_ || std::ranges::any_of(signs_, harms);
}

Outage& OutageFinder::open_at(io::Place place) {
  if (!open_) open_ = {.start = place.time, .first_frame = place.frame};
  return *open_;
}

void OutageFinder::judge_oldest(std::vector<Outage>& over) {
  const Shown picture = waiting_.front();
  const auto [frame, time] = picture.place;
  const bool is_suspect = was_damaged_ || has_sign_near(picture.sample);
  if (is_suspect && (waiting_.size() >= reach || period_ == 0s)) period_ = usual_duration();
  if (is_suspect && last_ && time - last_->place.time - period_ > period_ / 4 * 3) {
    const Duration due = last_->place.time + period_;
    Outage& outage = open_at({frame, due});
    outage.missing += time - due;
    outage.end = time;
    outage.frames = frame - outage.first_frame;
  }
  was_damaged_ = is_damaged(picture);
  if (was_damaged_) {
    Outage& outage = open_at(picture.place);
    outage.end = time_sum(time, std::min(picture.duration, period_));
    outage.frames = frame + 1 - outage.first_frame;
  }
  if (open_ && frame >= open_->first_frame + open_->frames + respite) {
    over.push_back(*open_);
    open_.reset();
  }
  last_ = picture;
  waiting_.pop_front();
}

std::vector<Outage> OutageFinder::show(const io::Picture& picture) {
  // A picture also has the faults of the lost ones before it.
  if (does_harm(picture.faults, Harm::pictures) && !has_sign_near(picture.sample)) {
    note_damage(picture.sample);
  }
  waiting_.push_back(
      {picture.place(), picture.duration, picture.pts, picture.sample, picture.unit.entry_point});
  std::vector<Outage> over;
  if (waiting_.size() > reach) judge_oldest(over);
  return over;
}

std::vector<Outage> OutageFinder::finish() {
  std::vector<Outage> over;
  while (!waiting_.empty()) judge_oldest(over);
  if (last_ && lost_until_) {
    const Shown last = *last_;
    const Duration missing = time_sum(*lost_until_, -time_sum(last.pts, last.duration));
    if (missing > last.duration / 2 && missing < io::longest_gap) {
      const Duration due = time_sum(last.place.time, last.duration);
      Outage& outage = open_at({last.place.frame + 1, due});
      outage.missing += missing;
      outage.end = time_sum(due, missing);
    }
  }
  if (open_) over.push_back(*open_);
  open_.reset();
  return over;
}

}  // namespace hdrcast::survey
