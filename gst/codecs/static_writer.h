// Decides which static metadata each access unit of an outgoing stream must be given.
#pragma once

#include "codecs/sei_editor.h"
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

// Keeps a value of ours the same through a coded sequence (H.265 D.3.28 and D.3.35). The stream's
// own changes pass, since no encoder would answer for them.
template <class Value>
class SequenceValue {
 public:
  using Maybe = std::optional<Value>;

  // False if `wanted` must wait for the next sequence. It then becomes what holds meanwhile.
  bool settle(Maybe& wanted, const Maybe& coded, bool may_change) {
    const bool is_ours = wanted != coded;
    if (!may_change && wanted != sent_ && (is_ours || sent_ours_)) {
      wanted = sent_;
      return false;
    }
    sent_ = wanted;
    sent_ours_ = is_ours;
    return true;
  }

 private:
  Maybe sent_;
  bool sent_ours_ = false;
};

class StaticWriter {
 public:
  struct Result {
    SeiChanges changes;
    bool is_waiting = false;  // Other values are due, once a coded sequence starts.
    std::optional<metadata::MasteringDisplay> mastering;  // What the output has.
    metadata::ColourCodes colour;                         // Likewise, with SEI 147.
    bool meta_applies = true;   // False if the meta describes other colours than the stream's.
    bool known_as_sdr = false;  // The meta rules out force_hlg.
  };

  // Takes the access units in decoding order. With `may_change`, new values need not wait.
  Result write(const AccessUnit& unit, const metadata::PictureMetadata& meta,
               const StatedSignal& stated, bool may_change, std::vector<std::string>& faults);

  void forget_source();

 private:
  StaticFollower input_;
  bool known_as_sdr_ = false;
  StatedOrFound<metadata::MasteringDisplay> mastering_;
  StatedOrFound<metadata::ContentLightLevel> light_level_;
  SequenceValue<metadata::MasteringDisplay> sent_mastering_;
  SequenceValue<metadata::ContentLightLevel> sent_light_level_;
};

}  // namespace hdrcast::codecs
