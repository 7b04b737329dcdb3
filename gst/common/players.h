// What it takes for metadata to reach a receiver inside a player, which picks its own elements.
#pragma once

#include "common/gst_ptr.h"

namespace hdrcast::common {

// Makes this process's autopluggers take our parsers before the stock ones. A player has chosen its
// parser before it links a video filter, so a receiver calls this when it is made. Only the first
// call acts, and it leaves a rank that the user has given.
void rank_parsers();

// A deinterlacer drops metas, and playbin puts one before the video filter. This takes ours around
// any that leads to the sink pad.
void bridge_deinterlacers(GstPad* pad);

// playbin puts a colour balance behind the video filter. That lists its own 8-bit formats first,
// although at rest it passes any. If it is the next converter after the source pad, this puts the
// offers that the player's sink takes before the others.
Ptr<GstCaps> with_player_sink_first(GstPad* pad, Ptr<GstCaps> offers);

}  // namespace hdrcast::common
