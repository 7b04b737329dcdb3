// Describes our own frames to the muxer.
#pragma once

#include "cli/io/ffmpeg/muxer.h"
#include "cli/io/remux/frames.h"

namespace hdrcast::io::remux {

// `model` is the track as libavformat sees it in the input, or null. If the pictures have been
// rendered anew, only what it says of their geometry still holds.
AVStream& add_video_stream(ffmpeg::Muxer& muxer, const Frames& frames, const Target& target,
                           const AVStream* model, bool is_rendered);

ffmpeg::Ptr<AVPacket> packet_of(const Frames::Frame& frame);

}  // namespace hdrcast::io::remux
