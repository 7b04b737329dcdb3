// Decides which static metadata each access unit of an outgoing stream must be given.
#pragma once

#include "codecs/static_follower.h"

namespace hdrcast::codecs {

// What is known of a stream from outside it: its caps, and the operator's word.
struct StatedSignal {
  std::optional<metadata::MasteringDisplay> mastering;
  std::optional<metadata::ContentLightLevel> light_level;
  bool hlg = false;
  bool force_hlg = false;  // Write SEI 147 even where the VUI does not call for it.
};

// Chooses between a stated value and the stream's. The stated one wins, unless it is only an echo
// of the stream: caps hear of a change late or never, and the stream knows the very picture.
template <class Value>
class StatedOrFound {
 public:
  using Maybe = std::optional<Value>;

  Maybe choose(const Maybe& stated, const Maybe& found) {
    follows_meta_ = false;
    return stated_unless_echo(stated, found);
  }

  // After an encoder, the meta knows the source's value, and the encoder only its first caps. But
  // an application's meta knows nothing, so a lack counts only in meta that was read from a stream
  // or has had a value.
  Maybe choose_encoded(const Maybe& stated, const Maybe& coded, const Maybe& in_meta,
                       bool meta_was_read) {
    follows_meta_ = follows_meta_ || meta_was_read || in_meta;
    return stated_unless_echo(stated, follows_meta_ ? in_meta : coded);
  }

  // An encoder's caps outlive its source, and then remain an echo.
  void forget_source() {
    if (!follows_meta_) *this = {};
  }

 private:
  Maybe stated_unless_echo(const Maybe& stated, const Maybe& found) {
    if (std::exchange(stated_, stated) != stated) echoes_ = false;
    echoes_ = echoes_ || stated == found;
    return stated && !echoes_ ? stated : found;
  }

  Maybe stated_;
  bool echoes_ = false;
  bool follows_meta_ = false;
};

class StaticWriter {
 public:
  struct Result {
    std::vector<metadata::SeiMessage> put;
    std::optional<metadata::MasteringDisplay> mastering;  // What the output has.
    metadata::ColourCodes colour;                         // Likewise, with SEI 147.
    bool meta_applies = true;   // False if the meta describes other colours than the stream's.
    bool known_as_sdr = false;  // The meta rules out force_hlg.
  };

  // Takes the access units in decoding order.
  Result write(const AccessUnit& unit, const metadata::PictureMetadata& meta,
               const StatedSignal& stated, std::vector<std::string>& faults);

  void forget_source();

 private:
  StaticFollower input_;
  bool known_as_sdr_ = false;
  StatedOrFound<metadata::MasteringDisplay> mastering_;
  StatedOrFound<metadata::ContentLightLevel> light_level_;
};

}  // namespace hdrcast::codecs
