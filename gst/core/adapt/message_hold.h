// Remembers the last good message of one format, for pictures that arrive without one.
#pragma once

#include "core/metadata/timeline.h"

namespace hdrcast::adapt {

inline constexpr Duration forever = Duration::max();

class MessageHold {
 public:
  // Takes each picture in turn: its standing, and the time since the picture before. A standing
  // with a history counts as it is, since it also covers pictures that were dropped on the way.
  // Otherwise, as when an application attaches messages, the last one seen here goes on.
  metadata::Standing follow(const metadata::Standing& standing, Duration elapsed) {
    if (standing.status == metadata::Standing::Status::ended) {
      last_ = {};
    } else if (standing.status != metadata::Standing::Status::absent) {
      last_ = standing;
    } else if (last_.message) {
      last_ = last_.carried_on(last_.message->effect() == metadata::Effect::persists, elapsed);
    }
    return last_;
  }

 private:
  metadata::Standing last_;
};

}  // namespace hdrcast::adapt
