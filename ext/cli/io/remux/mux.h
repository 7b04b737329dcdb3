// Runs the lanes through libavformat's muxer.
#pragma once

#include "cli/io/remux/lanes.h"

namespace hdrcast::io::remux {

// It notes in each lane what it has written.
void mux(Lanes& lanes, const std::function<void(double)>& progress, files::OutputFile& file);

}  // namespace hdrcast::io::remux
