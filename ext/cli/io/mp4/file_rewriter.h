// Rewrites an MP4 file in two passes: one for the new sizes of the samples, and one that writes.
#pragma once

#include "cli/io/rewrite.h"
#include "files/output_file.h"

namespace hdrcast::io::mp4_file {

void rewrite_file(const Input& input, const Rewrite& rewrite, files::OutputFile& output);

}  // namespace hdrcast::io::mp4_file
