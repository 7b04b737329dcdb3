#include "cli/parameters.h"

#include <algorithm>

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

std::string Destination::resolve(const std::vector<std::string>& inputs) const {
  if (in_place && !path.empty()) throw UsageError("Give either -o or --in-place, not both");
  if (in_place) return inputs.front();
  const std::string other_way = may_replace_input_ ? ", or give --in-place" : "";
  if (path.empty()) throw UsageError("Name the output with -o" + other_way);
  // A command that knows it writes there keeps its summary out of the output.
  if (path == "/dev/stdout") return "-";
  const auto is_output = [&](const std::string& input) { return files::is_same_file(input, path); };
  if (std::ranges::any_of(inputs, is_output)) {
    throw UsageError(
        "The output " + path + " is also an input. Choose another name" +
        (may_replace_input_ && is_output(inputs.front()) ? other_way + " instead of -o" : ""));
  }
  return path;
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
