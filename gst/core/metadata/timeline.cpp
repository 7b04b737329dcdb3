#include "core/metadata/timeline.h"

#include <algorithm>

#include "core/base/time.h"

namespace hdrcast::metadata {
namespace {

using Status = Standing::Status;

// No level of H.264 or H.265 lets a picture overtake more than 16 others. Twice that is kept, so
// that a stream which understates its reordering still comes out right.
constexpr std::size_t window_size = 32;

void end(Standings& standings, FormatSet formats) {
  for (std::size_t index = 0; index < standings.size(); ++index) {
    if (formats[index] && standings[index].message) standings[index] = {Status::ended, nullptr};
  }
}

}  // namespace

Standing Standing::carried_on(bool still_applies, Duration elapsed) const {
  if (!message) return *this;
  if (!in_force()) return {Status::lapsed, message, time_sum(age, elapsed), from_earlier_sequence};
  return still_applies ? Standing{Status::persisting, message, time_sum(age, elapsed)}
                       : Standing{Status::lapsed, message, elapsed, from_earlier_sequence};
}

std::optional<Standing> Standing::set_by(const MessagePtr& message) {
  if (!message || message->effect() == Effect::none) return std::nullopt;
  if (message->effect() == Effect::cancels) return Standing{Status::cancelled, nullptr};
  return Standing{Status::own, message};
}

Standing SharedStandings::standing(Format format) const {
  const std::scoped_lock lock(mutex_);
  return standings_[index_of(format)];
}

Timeline::State Timeline::advance(State state, const Entry& entry) {
  const std::int64_t order = entry.picture.order;
  end(state.standings, entry.picture.ended);
  for (const Format format : all_formats) {
    Standing& standing = state.standings[index_of(format)];
    std::int64_t& last_order = state.last_order[index_of(format)];
    const MessagePtr message = entry.own.find(format);
    if (const auto fresh = Standing::set_by(message)) {
      standing = *fresh;
      last_order = message->effect() == Effect::persists ? never : order;
      if (const auto period = message->repetition_period()) last_order = order + *period;
    } else if (const MessagePtr repeated = entry.repeated.find(format)) {
      standing = {Status::persisting, repeated};
      last_order = never;
    } else {
      standing = standing.carried_on(order <= last_order, entry.duration);
    }
  }
  return state;
}

std::size_t Timeline::place_of(std::int64_t order) const {
  const auto order_of = [](const Entry& entry) { return entry.picture.order; };
  return std::ranges::lower_bound(window_, order, {}, order_of) - window_.begin();
}

bool Timeline::fits(const CodedPicture& picture) const {
  const std::size_t place = place_of(picture.order);
  if (place == window_.size()) return true;
  return !picture.random_access && window_[place].picture.order != picture.order &&
         window_.size() - place < window_size;
}

bool Timeline::follows_all(const CodedPicture& picture) const {
  return picture.starts_sequence || picture.ended.all() || !fits(picture);
}

void Timeline::update_from(std::size_t place) {
  for (; place < window_.size(); ++place) {
    Entry& entry = window_[place];
    entry.state = advance(place == 0 ? before_window_ : window_[place - 1].state, entry);
    const std::scoped_lock lock(entry.slot->mutex_);
    entry.slot->standings_ = entry.state.standings;
  }
}

void Timeline::settle_all_but(std::size_t count) {
  for (std::size_t place = 0; place + count < window_.size(); ++place) {
    Entry& entry = window_[place];
    if (!std::exchange(entry.settled, true) && entry.picture.shown) {
      settled_.push_back({entry.timestamp, entry.own, entry.slot});
    }
  }
}

std::shared_ptr<const SharedStandings> Timeline::add(const CodedPicture& picture,
                                                     const Messages& own, Duration duration,
                                                     std::optional<Duration> timestamp) {
  settled_.clear();
  if (picture.second_field && !window_.empty()) {
    // A decoder shows both fields as one frame. The second adds the formats that the first lacks.
    const std::size_t place = place_of(latest_order_);
    Entry& frame = window_[place];
    for (const MessagePtr& message : own) {
      if (!frame.own.find(message->kind.format)) frame.own.add(message);
    }
    update_from(place);
    return frame.slot;
  }

  if (follows_all(picture)) {
    close_window();
    end(before_window_.standings, picture.ended);  // For its leading pictures.
  }
  decoded_last_.remove(picture.ended);
  if (window_.size() > window_size) {
    before_window_ = window_.front().state;
    window_.pop_front();
  }
  const std::size_t place = place_of(picture.order);
  for (const MessagePtr& sent : own) {
    if (definition_of(sent->kind.format).thinned_by_x265) decoded_last_.add(sent);
  }
  auto slot = std::make_shared<SharedStandings>();
  window_.insert(window_.begin() + static_cast<std::ptrdiff_t>(place),
                 Entry{picture,
                       own,
                       picture.thinned ? decoded_last_ : Messages{},
                       duration,
                       timestamp,
                       slot,
                       {}});
  latest_order_ = picture.order;
  update_from(place);
  settle_all_but(std::min(picture.reorder_depth, window_size));
  return slot;
}

Standing Timeline::before(const CodedPicture& picture, Format format) const {
  const std::size_t place = follows_all(picture) ? window_.size() : place_of(picture.order);
  return (place == 0 ? before_window_ : window_[place - 1].state).standings[index_of(format)];
}

void Timeline::end_sequence() {
  settled_.clear();
  close_window();
}

void Timeline::close_window() {
  settle_all_but(0);
  if (!window_.empty()) before_window_ = window_.back().state;
  before_window_.last_order.fill(-never);
  for (Standing& standing : before_window_.standings) {
    standing.from_earlier_sequence = standing.message != nullptr;
  }
  window_.clear();
  decoded_last_ = {};
}

}  // namespace hdrcast::metadata
