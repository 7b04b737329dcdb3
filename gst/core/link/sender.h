// The source's end of a link: for each picture, the mode, the plan for its pixels, and its packets.
#pragma once

#include "core/adapt/adapter.h"
#include "core/link/packets.h"

namespace hdrcast::link {

struct Settings : Request {
  double reference_white = colour::reference_white;
  double graphics_level = 0;  // In cd/m², or 0 for none.
  adapt::Preference preference = adapt::usual_preference();
};

struct Transmission {
  Feed source;
  Decision decision;
  metadata::StaticMetadata statics;  // Of the picture on the link.
  Packets packets;
  // These two are for the adapter's Target, whose output has the decision's transfer and gamut.
  colour::Signal input;
  adapt::Settings target;
};

// Has the adapter follow the picture. Of its formats, one that the display takes comes first.
Transmission transmit(adapt::Adapter& adapter, const metadata::PictureMetadata& picture,
                      const colour::Signal& input, adapt::PictureSize size, Duration elapsed,
                      const Display& display, const Settings& settings);

// The packets for a decision. `message` and `statics` are the source's.
Signalling signalling_for(const Decision& decision, metadata::MessagePtr message,
                          const metadata::StaticMetadata& statics, double graphics_level);

}  // namespace hdrcast::link
