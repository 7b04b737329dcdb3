// Makes the units of a transport stream's video into samples of a track.
#pragma once

#include "cli/io/reader.h"
#include "containers/ts/video.h"

namespace hdrcast::io {

// What the tables say of the video.
Track track_of(const ts::Listing& video, std::size_t video_tracks);

void fill_sample(ts::TsVideo::Unit& unit, Sample& sample);

// For an input that has given no sample.
[[noreturn]] void refuse_without_video(const Input& input, const ts::TsVideo& video);

}  // namespace hdrcast::io
