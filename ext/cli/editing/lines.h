// Writes the metadata that is made for a stream as JSON Lines, in place of a copy of the stream.
#pragma once

#include <functional>

#include "cli/io/pictures.h"
#include "files/output_file.h"
#include "json/record.h"

namespace hdrcast::editing {

// Whether the output is "-", or ends in .jsonl or .json.
bool names_json_lines(const std::string& path);

// A line for each picture of the input. It commits the file, unless `after_last` throws. `label` is
// the progress bar's.
void write_lines(const io::Input& input,
                 const std::function<json::Entries(const io::Picture&)>& messages,
                 const std::string& label, files::OutputFile& file,
                 const std::function<void(std::uint64_t pictures)>& after_last = {});

}  // namespace hdrcast::editing
