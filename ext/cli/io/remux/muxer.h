// Runs feeds through a stock muxer.
#pragma once

#include "cli/io/remux/feed.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

bool can_mux(const Target& target, const Feed& feed);

// The tracks are in the order of the feeds.
void mux(const Target& target, const Feeds& feeds, const std::string& path);

}  // namespace hdrcast::io::remux
