// hdrcast: what is in this stream, is it right, and how do I fix it?
#include <fcntl.h>

#include <csignal>

#include "cli/arguments.h"
#include "cli/commands/commands.h"
#include "cli/console.h"

namespace hdrcast::cli {
namespace {

// The first file to be opened would take the number of a closed standard stream, and get its text.
void fill_closed_streams() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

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
  fill_closed_streams();
  std::signal(SIGXFSZ, SIG_IGN);  // The write then fails, as on a full disk.
  Exit exit{};
  try {
    exit = run({arguments, static_cast<std::size_t>(count)});
  } catch (const std::exception& error) {
    tell(std::string("hdrcast: ") + error.what());
    exit = exit_for(error);
  }
  return static_cast<int>(finish_writing() ? exit : Exit::output);
}
