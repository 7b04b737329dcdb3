// The source's end of a link: for each picture, the mode, the plan for its pixels, and its packets.
#pragma once

#include "core/adapt/auto_receiver.h"
#include "core/link/packets.h"

namespace hdrcast::link {

struct Settings : Request {
  double reference_white = colour::reference_white;
  double graphics_level = 0;  // In cd/m², or 0 for none.
  adapt::automatic::Preference preference = adapt::automatic::usual_preference;
};

struct Transmission {
  Feed source;
  Decision decision;
  metadata::StaticMetadata statics;  // Of the picture on the link.
  Packets packets;
  // The process for the picture, and the display that it is for.
  adapt::automatic::Choice choice;
  adapt::automatic::Settings target;

  [[nodiscard]] bool same_plan(const Transmission& other) const;
};

class Sender {
 public:
  // `elapsed` is the time since the picture before. Of a picture's formats, one that the display
  // takes comes first.
  Transmission follow(const metadata::PictureMetadata& picture, const colour::Signal& input,
                      Duration elapsed, const Display& display, const Settings& settings);

 private:
  adapt::automatic::Receiver receiver_;
};

// The packets for a decision. `message` and `statics` are the source's.
Signalling signalling_for(const Decision& decision, metadata::MessagePtr message,
                          const metadata::StaticMetadata& statics, double graphics_level);

// The output has the decision's transfer function and gamut.
vivid::Adaptation make_plan(const Transmission& transmission, const colour::Signal& input,
                            const colour::Signal& output, st2094_10::PictureSize size);

}  // namespace hdrcast::link
