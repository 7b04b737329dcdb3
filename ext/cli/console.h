// The terminal: warnings, progress, and the request to stop.
#pragma once

#include <chrono>
#include <string>

namespace hdrcast::cli {

// To the standard output.
void print(std::string_view text);
// These go to the standard error, on a line of their own, with control characters made harmless.
void warn(std::string_view text);
void tell(std::string_view text);

// From now on those three neither wait nor throw: for a command on air, which must outlast a log
// that is full or unread. What waits is bounded, and the oldest lines go.
void write_in_background();
std::uint64_t dropped_lines();
// Before the process ends. After a request to stop, it gives up on a reader who has stalled. False
// if the last of the standard output is lost.
bool finish_writing();

// Text from a stream or a file must not steer the terminal.
std::string printable(std::string_view text);

// A bar on the standard error, if that is a terminal. It is wiped when it ends.
class Progress {
 public:
  explicit Progress(std::string label);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // From 0 to 1. It is cheap to call for every picture.
  void show(double done);

 private:
  std::string label_;
  bool visible_;
  std::chrono::steady_clock::time_point due_;
};

// From now on SIGINT and SIGTERM only ask to stop. For commands that run until they are stopped.
void catch_stop_signals();
bool stop_requested();

}  // namespace hdrcast::cli
