// Where a picture's metadata stands, in the words of the status panel.
#pragma once

#include "core/adapt/adapter.h"
#include "core/review/examiner.h"

namespace hdrcast::scope {

struct Status {
  using State = metadata::Standing::Status;

  struct Row {
    std::string label;
    std::string value;

    bool operator==(const Row&) const = default;
  };

  std::optional<metadata::Format> format;  // Empty if none has been seen.
  State state = State::absent;
  review::Light light;  // What the message states.
  std::vector<Row> rows;

  bool operator==(const Status&) const = default;
};

// "own", "persisting" and so on.
const char* name_of(Status::State state);

class StatusFollower {
 public:
  // Takes every picture. It tells of the format that the receiver chose, or else of the one that
  // is most nearly in force.
  Status follow(const metadata::PictureMetadata& picture, Duration elapsed,
                const adapt::Choice& choice, const colour::Signal& signal);

 private:
  std::array<adapt::MessageHold, metadata::all_formats.size()> holds_;
};

}  // namespace hdrcast::scope
