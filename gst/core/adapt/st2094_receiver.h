// Decides, picture by picture, how a receiver of ST 2094-10 and HDR10+ adapts: which format, the
// loss policy, and their plans.
#pragma once

#include "core/formats/st2094_10/looks.h"
#include "core/formats/vivid/receiver.h"

namespace hdrcast::adapt::st2094 {

using vivid::Adaptation;
using vivid::OnLoss;

struct Settings {
  double display_peak = 1000;  // SDR output is always for 100 cd/m².
  double display_black = 0;
  metadata::Format prefer = metadata::Format::hdr10plus;  // Or st2094_10.
  bool falls_back = true;  // To the other format, where the preferred one has no message.
  OnLoss on_loss = OnLoss::hold;
  Duration max_age = forever;

  bool operator==(const Settings&) const = default;
};

// The message's kind tells the format.
using vivid::Choice;

class Receiver {
 public:
  // `elapsed` is the time since the picture before. It follows both formats, whichever is used.
  Choice decide(const metadata::PictureMetadata& picture, Duration elapsed,
                const Settings& settings);

 private:
  struct Track {
    Choice follow(const metadata::PictureMetadata& picture, Duration elapsed,
                  const Settings& settings);

    metadata::Format format;
    MessageHold hold;
    // Since a picture last had a message, even one that only says that the last one goes on.
    std::optional<Duration> silence;
  };

  Track st2094_10_{metadata::Format::st2094_10};
  Track hdr10plus_{metadata::Format::hdr10plus};
};

// From PQ, to PQ or SDR. The size places the areas of ST 2094-10.
Adaptation make_plan(const Choice& choice, const Settings& settings, const colour::Signal& input,
                     const colour::Signal& output, st2094_10::PictureSize size);

}  // namespace hdrcast::adapt::st2094
