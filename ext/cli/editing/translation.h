// Gives a stream the metadata of some formats, translated from that of another.
#pragma once

#include "cli/editing/edit.h"
#include "core/analysis/analyzer.h"

namespace hdrcast::editing {

// As JSON Lines, if the output's name says so. It warns of what is lost, and throws UsageError
// where the result would be wrong.
Outcome write_translated(const io::Input& input, metadata::FormatSet from,
                         const analysis::Recipe& recipe, const std::string& output);

}  // namespace hdrcast::editing
