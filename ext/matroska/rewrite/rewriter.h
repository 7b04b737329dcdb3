// Copies a file while the video track's frames change. All else keeps its bytes, apart from the
// sizes, positions and CRC-32s that follow from the change.
//
// Those precede what they describe. So a first pass measures and a second writes, and the output
// may be a pipe.
#pragma once

#include <functional>

#include "files/output_file.h"
#include "matroska/block.h"

namespace hdrcast::matroska {

// May change `data` and `additions`.
using FrameEdit = std::function<void(Frame&)>;

struct Changes {
  std::function<FrameEdit()> start_pass;  // Every pass must give the same bytes.
  Colour colour;                          // What it leaves out stays as the file has it.
  Pose pose;                              // In place of VideoTrack::pose.
  Bytes configuration;                    // In place of VideoTrack::configuration.
  codecs::DolbyRecord dolby_vision;       // In place of VideoTrack::dolby_vision.
  std::function<void(double)> progress;   // From 0 to 1.
};

void rewrite(Document& document, const Changes& changes, files::OutputFile& output);

}  // namespace hdrcast::matroska
