// Which video tracks of a file a job is to take.
#pragma once

#include "cli/io/reader.h"

namespace hdrcast::io {

// The one that the user has chosen, or else all, or all of the chosen services. It warns of those
// that it leaves out because they cannot be read. Never empty. Throws UsageError for a live input.
std::vector<Input> chosen_tracks(const Input& input);

// As in "Video track 1 of a.mp4" or "Service 2 of a.ts".
std::string title_of(const Input& track);

// Of an MP4 or Matroska file, or 1 for an elementary stream.
std::int64_t count_video_tracks(const Input& input);
// For a job on one track: unless the user has chosen, the first that can be read.
Input with_readable_track(Input input);
// Of the file, or of that service.
Input with_track(Input input, std::int64_t track, std::optional<std::uint16_t> programme = {});

}  // namespace hdrcast::io
