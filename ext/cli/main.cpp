// hdrcast: what is in this stream, is it right, and how do I fix it?
#include "cli/arguments.h"
#include "cli/commands/commands.h"
#include "cli/console.h"

namespace hdrcast::cli {
namespace {

Exit run(std::span<char*> arguments) {
  std::vector<std::unique_ptr<Command>> commands;
  std::vector<Description> descriptions;
  for (const auto make :
       {make_inspect, make_check, make_extract, make_inject, make_strip, make_signal, make_generate,
        make_relay, make_convert, make_report, make_grade, make_manifest, make_link}) {
    descriptions.push_back(commands.emplace_back(make())->describe());
  }
  CommonOptions options;
  const auto chosen = read_arguments(arguments, descriptions, options);
  return chosen ? commands[*chosen]->run(options) : Exit::success;
}

Exit exit_for(const std::exception& error) {
  if (dynamic_cast<const UsageError*>(&error)) return Exit::usage;
  if (dynamic_cast<const OutputError*>(&error)) return Exit::output;
  if (dynamic_cast<const SetupError*>(&error)) return Exit::setup;
  return Exit::input;
}

}  // namespace
}  // namespace hdrcast::cli

int main(int count, char** arguments) {
  using namespace hdrcast::cli;
  Exit exit{};
  try {
    exit = run({arguments, static_cast<std::size_t>(count)});
  } catch (const std::exception& error) {
    tell(std::string("hdrcast: ") + error.what());
    exit = exit_for(error);
  }
  return static_cast<int>(finish_writing() ? exit : Exit::output);
}
