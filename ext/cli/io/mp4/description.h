// From what the boxes say to a Track.
#pragma once

#include "cli/io/mp4/file_source.h"
#include "cli/io/reader.h"
#include "containers/mp4/sample_index.h"

namespace hdrcast::io::mp4_file {

// `number` counts among the video tracks.
const boxes::Track& video_track(const boxes::Movie& movie, std::int64_t number);

// All but the frame rate.
Track describe(const boxes::ByteSource& source, const boxes::Movie& movie,
               const boxes::Track& track, const boxes::SampleEntry& entry);

// From the durations of the first samples.
std::optional<codecs::FrameRate> frame_rate_of(boxes::SampleIndex samples, std::uint32_t timescale);

}  // namespace hdrcast::io::mp4_file
