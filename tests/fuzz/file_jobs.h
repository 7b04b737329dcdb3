// What the command does with a file, short of decoding and of GStreamer's muxers.
#pragma once

#include "cli/io/reader.h"
#include "fuzz/target.h"

namespace hdrcast::fuzz {

// The jobs from this one on are left to each target.
inline constexpr unsigned file_job_count = 7;

// Gives false if the file is refused, or is in another container.
bool run_file_job(io::Container container, ByteView content, unsigned job);

}  // namespace hdrcast::fuzz
