// Remembers the last good message of one format, for pictures that arrive without one.
#pragma once

#include "core/metadata/programme.h"
#include "core/metadata/timeline.h"

namespace hdrcast::adapt {

inline constexpr Duration forever = Duration::max();

class MessageHold {
 public:
  // Takes each picture in turn: its standing, and the time since the picture before. A standing
  // with a history counts as it is, since it also covers pictures that were dropped on the way.
  // Otherwise, as when an application attaches messages, the last one seen here goes on, until it
  // is clear that messages which came on every picture have stopped.
  metadata::Standing follow(const metadata::Standing& standing, Duration elapsed) {
    using Status = metadata::Standing::Status;
    const bool stops = habit_.stops(standing.status == Status::own, metadata::Access::none) &&
                       standing.status == Status::absent && last_.message &&
                       !definition_of(last_.message->kind.format).states_persistence;
    if (standing.status == Status::ended || stops) {
      last_ = {};
    } else if (standing.status != Status::absent) {
      last_ = standing;
    } else if (last_.message) {
      last_ = last_.carried_on(last_.message->effect() == metadata::Effect::persists, elapsed);
    }
    return last_;
  }

 private:
  metadata::Standing last_;
  metadata::Habit habit_;
};

}  // namespace hdrcast::adapt
