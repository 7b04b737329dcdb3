// Follows a coded stream, access unit by access unit, and gives each picture its metadata.
#pragma once

#include "codecs/static_follower.h"

namespace hdrcast::codecs {

class StreamReader {
 public:
  struct Result {
    metadata::PictureMetadata metadata;
    bool alternative_transfer = false;  // SEI 147 set metadata.colour.transfer.
    metadata::StaticMetadata outdated;  // See StaticFollower.
    bool steps_back = false;            // A random access point with no IDR starts the order again.
    std::vector<std::string> faults;    // One for each message that was left out.
  };

  Result read(const AccessUnit& unit, Duration duration, std::optional<Duration> timestamp = {});

  metadata::Timeline& timeline() { return timeline_; }

 private:
  metadata::Timeline timeline_;
  StaticFollower statics_;
};

}  // namespace hdrcast::codecs
