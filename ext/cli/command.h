// What a subcommand is. Its help and its part of the man page are made from this description.
#pragma once

#include <memory>
#include <variant>

#include "cli/errors.h"
#include "core/metadata/format.h"

namespace hdrcast::cli {

struct Parameter {
  // A bool is a flag. A FormatSet takes names joined by "+" or ",", and a list of numbers ",".
  using Target = std::variant<bool*, std::string*, std::vector<std::string>*, double*,
                              std::optional<double>*, std::int64_t*, std::optional<std::int64_t>*,
                              std::vector<std::int64_t>*, metadata::FormatSet*>;

  std::string names;  // "FILE" for a positional argument, else as in "-o,--output".
  std::string value;  // What the help calls an option's value.
  std::string help;
  Target target;
  bool required = false;
  std::vector<std::string> choices;
  std::optional<std::pair<double, double>> range;
  bool* is_absent = nullptr;  // Set to whether the user has left it out.
};

struct Example {
  std::string purpose;
  std::string line;
};

struct Description {
  std::string name;
  std::string summary;  // One line.
  std::string details;  // Paragraphs, with an empty line between them.
  std::vector<Parameter> parameters;
  std::vector<Example> examples;
};

// What every subcommand takes.
struct CommonOptions {
  bool json =
      false;  // The standard output is then one JSON value, or for a live input a line each.
};

class Command {
 public:
  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  // The parameters point into this object, and are filled in before run().
  virtual Description describe() = 0;
  // Throws the errors of errors.h.
  virtual Exit run(const CommonOptions& options) = 0;
};

}  // namespace hdrcast::cli
