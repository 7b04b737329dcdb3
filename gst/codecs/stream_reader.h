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
    bool steps_back =
        false;  // The first random access point since the order began anew with no IDR.
    std::vector<std::string> faults;  // One for each message that was left out.
  };

  Result read(const AccessUnit& unit, Duration duration, std::optional<Duration> timestamp = {});

  metadata::Timeline& timeline() { return timeline_; }

 private:
  bool order_broke_ = false;
  metadata::Timeline timeline_;
  StaticFollower statics_;
  std::array<std::any, metadata::all_formats.size()> memories_;  // See Syntax::completed().
};

}  // namespace hdrcast::codecs
