// A media segment of HLS or DASH, whose initialisation segment is apart from it.
#pragma once

#include "cli/io/reader.h"

namespace hdrcast::io::mp4_file {

// A file, or a run of bytes in it.
struct Part {
  std::string path;
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> size;  // Empty for all the rest.
};

// `track` counts among the video tracks. Throws InputError.
std::unique_ptr<Reader> open_segment(const Part& initialisation, const Part& media,
                                     std::int64_t track = 0);
// A whole movie, or an initialisation segment alone, which has no samples.
std::unique_ptr<Reader> open_part(const Part& part, std::int64_t track = 0);

// Whether the part has a video track. Throws InputError if it has no moov box that can be read.
bool has_video(const Part& initialisation);

}  // namespace hdrcast::io::mp4_file
