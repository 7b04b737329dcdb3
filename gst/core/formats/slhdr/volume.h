// The mastering display to announce for SL-HDR1's output. It has to be true, and yet stay the same
// while metadata comes and goes, since each change makes downstream renegotiate.
#pragma once

#include "core/formats/slhdr/receiver.h"

namespace hdrcast::slhdr {

// Within a programme, it changes only when the display peak does, when a message names another
// mastering display than the message before, or when a picture would exceed the announced peak. A
// stream that starts as plain SDR announces the display's peak, or nothing if that is not set.
class OutputVolume {
 public:
  const std::optional<metadata::MasteringDisplay>& follow(const adapt::Choice& choice,
                                                          double display_peak);

 private:
  std::optional<metadata::MasteringDisplay> announced_;
  std::optional<metadata::MasteringDisplay> last_message_;
  std::optional<double> display_peak_;
};

}  // namespace hdrcast::slhdr
