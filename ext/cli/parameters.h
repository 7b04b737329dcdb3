// The parameters that several subcommands share.
#pragma once

#include "cli/command.h"
#include "cli/io/reader.h"

namespace hdrcast::cli {

// FILE, --track, --program and --frame-rate. With `live`, FILE may be an address.
std::vector<Parameter> input_parameters(io::Input& input, bool live = false);

class Destination {
 public:
  std::string path;
  bool in_place = false;

  // -o, with this help, and --in-place where the output may take the input's place.
  std::vector<Parameter> parameters(std::string help, bool may_replace_input = false);
  // The path to write. Throws UsageError if there is none, or if it is one of the inputs and that
  // was not asked for. --in-place means the first of them.
  [[nodiscard]] std::string resolve(const std::vector<std::string>& inputs);
  // After that, for each further file that is written.
  void require_no_input(const std::string& output) const;

 private:
  bool may_replace_input_ = false;
  std::vector<std::string> inputs_;
};

// Under any name or link. "-" is the standard input or output, which may be a file too.
bool would_destroy(const std::string& output, const std::string& input);

// With its dot, in lower case.
std::string extension_of(const std::string& path);

// One list of several.
std::vector<Parameter> joined(std::initializer_list<std::vector<Parameter>> lists);

}  // namespace hdrcast::cli
