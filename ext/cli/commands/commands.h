#pragma once

#include "cli/command.h"

namespace hdrcast::cli {

std::unique_ptr<Command> make_inspect();
std::unique_ptr<Command> make_check();
std::unique_ptr<Command> make_extract();
std::unique_ptr<Command> make_inject();
std::unique_ptr<Command> make_strip();
std::unique_ptr<Command> make_signal();
std::unique_ptr<Command> make_generate();
std::unique_ptr<Command> make_relay();
std::unique_ptr<Command> make_convert();
std::unique_ptr<Command> make_report();
std::unique_ptr<Command> make_grade();
std::unique_ptr<Command> make_manifest();
std::unique_ptr<Command> make_link();

}  // namespace hdrcast::cli
