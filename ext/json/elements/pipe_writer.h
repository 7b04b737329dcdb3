// Writes lines to the standard output, a pipe or a device, without ever waiting for its reader for
// longer than it is told.
#pragma once

#include <chrono>
#include <deque>
#include <string>

#include "files/descriptor.h"

namespace hdrcast::json {

// Its methods throw files::OutputError.
class PipeWriter {
 public:
  // Whether the path, which may be "-", is for this class and not a regular file.
  static bool serves(const std::string& path);

  // A named pipe need not have a reader yet.
  explicit PipeWriter(std::string path);

  void add(std::string_view line);
  // Writes what the reader takes, and waits so long each time that it takes nothing. False if lines
  // are left. After a failure none are, and a named pipe may get a new reader.
  bool send(std::chrono::milliseconds patience);

  // In bytes.
  [[nodiscard]] std::size_t backlog() const { return backlog_; }

 private:
  void connect();
  [[noreturn]] void fail(int error);

  std::string path_;
  files::Descriptor descriptor_;
  std::deque<std::string> lines_;
  std::size_t backlog_ = 0;
};

}  // namespace hdrcast::json
