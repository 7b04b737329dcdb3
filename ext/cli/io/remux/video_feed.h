// Our own frames, as a stock muxer wants them.
#pragma once

#include "cli/io/remux/feed.h"
#include "cli/io/remux/frames.h"

namespace hdrcast::io::remux {

// The frames outlive the feed.
std::unique_ptr<Feed> make_video_feed(Frames& frames, const Target& target,
                                      std::function<void(double)> progress);

}  // namespace hdrcast::io::remux
