// Rewrites a file into another container.
//
//   Reader -> the edit -> Frames -> libavformat -> a scratch file -> its own rewrite -> the audit
//   libavformat -> Packets -> any Recoder --^
#pragma once

#include "cli/io/containers.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

// The caller commits the output. Throws UsageError for sound or video that the target cannot hold,
// and gives the names of all else that is lost.
std::vector<std::string> remux(const Input& input, const Rewrite& rewrite, const Target& target,
                               files::OutputFile& output);

// Throws as remux() would for what a rendered video of this file is to go with, and if that
// would leave out another video or service without the user's choice.
void require_room_for_company(const Input& companion, const Target& target);

}  // namespace hdrcast::io::remux
