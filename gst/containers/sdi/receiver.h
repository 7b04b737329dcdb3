// Follows the ST 2108-1 packets of a signal, picture by picture, and gives each its metadata.
#pragma once

#include "core/base/time.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::sdi {

class Receiver {
 public:
  metadata::PictureMetadata read(std::span<const Bytes> packets, Duration duration,
                                 std::vector<std::string>& faults);

 private:
  // Static metadata outlasts a gap, since each change renegotiates the pipeline.
  template <class Value>
  class Held {
   public:
    const std::optional<Value>& follow(const std::optional<Value>& sent, Duration duration) {
      missing_for_ = sent ? Duration{} : time_sum(missing_for_, duration);
      if (sent || missing_for_ > std::chrono::seconds(1)) value_ = sent;
      return value_;
    }

   private:
    std::optional<Value> value_;
    Duration missing_for_{};
  };

  Held<metadata::MasteringDisplay> mastering_;
  Held<metadata::ContentLightLevel> light_level_;
  metadata::Timeline timeline_;
  std::int64_t order_ = 0;
  bool had_st2094_10_ = false;
};

}  // namespace hdrcast::sdi
