// What the subcommands that edit metadata share: a flag, and what they say when they are done.
#pragma once

#include "cli/command.h"
#include "cli/editing/edit.h"

namespace hdrcast::editing {

cli::Parameter video_only_parameter(bool& video_only);

// As in "hdr-vivid 250, sl-hdr1 12", or "none".
std::string counts_text(const Counts& counts);
// An object, with the formats that have a count.
std::string counts_json(const Counts& counts);

// To begin a result with. Empty for one track.
std::string tracks_text(std::size_t tracks);

// The result and the output cannot share the standard output. Throws UsageError.
void require_room_for_result(const std::string& output, const cli::CommonOptions& options);
void tell_outcome(const Outcome& outcome, const cli::CommonOptions& options);

}  // namespace hdrcast::editing
