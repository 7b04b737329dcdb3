#include "cli/parameters.h"

#include <algorithm>
#include <functional>

namespace hdrcast::cli {

std::vector<Parameter> input_parameters(io::Input& input, bool live) {
  const std::string files = "An elementary stream, or a TS, MP4, Matroska or WebM file";
  return {{.names = "FILE",
           .help = live ? files + "; or a udp://, rtp:// or srt:// address" : files,
           .target = &input.location,
           .required = true},
          {.names = "--track",
           .value = "N",
           .help = "Which video track, counted from 0",
           .target = &input.track,
           .range = {{0, 8191}},
           .is_absent = &input.is_unchosen},
          {.names = "--program",
           .value = "ID",
           .help = "Which service of a transport stream, by its programme number",
           .target = &input.programmes,
           .range = {{1, 65535}}},
          {.names = "--frame-rate",
           .value = "HZ",
           .help = "For an elementary stream, in place of its own or of 25",
           .target = &input.frame_rate,
           .range = {{0.01, 1000}}}};
}

std::vector<Parameter> Destination::parameters(std::string help, bool may_replace_input) {
  may_replace_input_ = may_replace_input;
  std::vector<Parameter> list{{.names = "-o,--output",
                               .value = "OUT",
                               .help = std::move(help),
                               .target = &path,
                               .required = !may_replace_input}};
  if (may_replace_input) {
    list.push_back({.names = "--in-place",
                    .help = "Replace the input, once the new one is whole",
                    .target = &in_place});
  }
  return list;
}

std::string Destination::resolve(const std::vector<std::string>& inputs) {
  inputs_ = inputs;
  if (in_place && !path.empty()) throw UsageError("Give either -o or --in-place, not both");
  if (in_place) return inputs.front();
  if (path.empty()) {
    throw UsageError(std::string("Name the output with -o") +
                     (may_replace_input_ ? ", or give --in-place" : ""));
  }
  require_no_input(path);
  // A command that knows it writes there keeps its summary out of the output.
  return path == "/dev/stdout" ? "-" : path;
}

void Destination::require_no_input(const std::string& output) const {
  const auto is_output = std::bind_front(would_destroy, output);
  if (std::ranges::none_of(inputs_, is_output)) return;
  const bool could_replace = may_replace_input_ && is_output(inputs_.front());
  throw UsageError("The output " + output + " is also an input. Choose another name" +
                   (could_replace ? ", or give --in-place instead of -o" : ""));
}

bool would_destroy(const std::string& output, const std::string& input) {
  const std::string written = output == "-" ? "/dev/stdout" : output;
  std::error_code absent;
  return std::filesystem::is_regular_file(written, absent) &&
         files::is_same_file(written, input == "-" ? "/dev/stdin" : input);
}

std::string extension_of(const std::string& path) {
  std::string extension = std::filesystem::path(path).extension();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

std::vector<Parameter> joined(std::initializer_list<std::vector<Parameter>> lists) {
  std::vector<Parameter> all;
  for (const auto& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace hdrcast::cli
