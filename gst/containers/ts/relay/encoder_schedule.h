// Gives an encoder times that only rise, says which pictures must be key frames, and gives what
// comes out its old timestamps again.
#pragma once

#include <map>
#include <set>

#include "containers/ts/relay/worker.h"

namespace hdrcast::ts::relay {

class EncoderSchedule {
 public:
  struct Turn {
    Time time{};
    bool is_key = false;
  };

  // With `follows_gops`, the input's entry points stay entry points.
  explicit EncoderSchedule(bool follows_gops) : follows_gops_(follows_gops) {}

  void cue(Time splice);
  // In display order. Empty for a picture whose time has passed, as after damage.
  std::optional<Turn> admit(Source source, Time period);
  // By the encoder's times. It has no data yet, and is empty if no such picture was admitted.
  std::optional<NewPicture> recall(Time pts, Time dts);

 private:
  bool follows_gops_;
  std::set<Time> splices_;
  std::optional<Source> last_;
  Time time_ = std::chrono::seconds(10);  // So that no decoding time is negative.
  Time last_key_{};
  std::map<Time, Source> admitted_;
};

}  // namespace hdrcast::ts::relay
