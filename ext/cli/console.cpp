#include "cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>

#include "cli/outbox.h"
#include "files/output_file.h"

namespace hdrcast::cli {
namespace {

std::atomic<bool> stopping = false;
std::atomic<bool> bar_is_drawn = false;

struct Background {
  Outbox errors{STDERR_FILENO, [](const std::string&) {}};
  Outbox output{STDOUT_FILENO,
                [](const std::string& cause) { warn("Cannot write the log: " + cause); }};
};

std::atomic<Background*> background = nullptr;

void put_error(const std::string& text) {
  if (Background* boxes = background) {
    boxes->errors.post(text);
  } else {
    std::fputs(text.c_str(), stderr);
  }
}

void wipe_bar() {
  if (bar_is_drawn.exchange(false)) put_error("\r\033[K");
}

}  // namespace

void print(std::string_view text) {
  wipe_bar();
  if (Background* boxes = background) {
    boxes->output.post(std::string(text));
    return;
  }
  files::OutputFile output("-");
  output.write(text);
  output.commit();
}

void warn(std::string_view text) { tell("hdrcast: warning: " + std::string(text)); }

void tell(std::string_view text) {
  wipe_bar();
  put_error(printable(text) + '\n');
}

void write_in_background() {
  static Background boxes;
  background = &boxes;
}

std::uint64_t dropped_lines() {
  const Background* boxes = background;
  return boxes ? boxes->output.dropped() + boxes->errors.dropped() : 0;
}

bool finish_writing() {
  Background* boxes = background;
  if (!boxes) return true;
  const bool is_whole = boxes->output.drain(stop_requested);
  if (dropped_lines() > 0) warn(fmt::format("The log has lost {} lines", dropped_lines()));
  boxes->errors.drain(stop_requested);
  return is_whole;
}

std::string printable(std::string_view text) {
  std::string safe(text);
  const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7F; };
  std::ranges::replace_if(safe, is_control, '?');
  return safe;
}

Progress::Progress(std::string label)
    : label_(std::move(label)), visible_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() { wipe_bar(); }

void Progress::show(double done) {
  if (!visible_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < due_) return;
  due_ = now + std::chrono::milliseconds(100);
  constexpr std::size_t width = 30;
  done = std::clamp(done, 0.0, 1.0);
  const std::string filled(static_cast<std::size_t>(done * width), '#');
  put_error(fmt::format("\r{} [{:<{}}] {:3.0f}%", label_, filled, width, 100 * done));
  bar_is_drawn = true;
}

void catch_stop_signals() {
  struct sigaction action{};
  action.sa_handler = [](int) { stopping = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND);  // A second signal ends the process.
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool stop_requested() { return stopping; }

}  // namespace hdrcast::cli
