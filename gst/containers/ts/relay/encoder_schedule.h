// Gives an encoder times that only rise, and gives what comes out its old timestamps again. Key
// frames stand at splice points and at the input's entry points, so services stay aligned.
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

  void cue(Time splice);
  // In display order. Empty for a picture whose time has passed, as after damage.
  std::optional<Turn> admit(Source source, Time period);
  // By the encoder's times. It has no data yet, and is empty if no such picture was admitted.
  std::optional<NewPicture> recall(Time pts, Time dts);

 private:
  std::set<Time> splices_;
  std::optional<Source> last_;
  Time time_ = std::chrono::seconds(10);  // So that no decoding time is negative.
  Time last_entry_point_{};
  std::map<Time, Source> admitted_;
};

}  // namespace hdrcast::ts::relay
