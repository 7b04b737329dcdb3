// MP4 files, and the segments of HLS and DASH. These throw InputError.
#pragma once

#include "cli/io/containers.h"

namespace hdrcast::io::mp4_file {

// The samples of `media`, or without it those of the header's own file, if it has any. Packagers
// leave the metadata of encrypted samples clear, so they are not refused.
std::unique_ptr<Reader> open_segment(const Input& header,
                                     const std::optional<files::InputFile>& media);

bool has_video(const Input& header);

void rewrite_file(const Input& input, const Rewrite& rewrite, files::OutputFile& output);

}  // namespace hdrcast::io::mp4_file
