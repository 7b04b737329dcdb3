// Rewrites a file into another container.
//
//   Reader -> the edit -> Frames -> a stock muxer -> a scratch file -> the container's own rewrite
//                     other tracks --^
#pragma once

#include "cli/io/containers.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

// The caller commits the output. Throws UsageError for a track that the target cannot hold.
void remux(const Input& input, const Rewrite& rewrite, const Target& target,
           files::OutputFile& output);

}  // namespace hdrcast::io::remux
