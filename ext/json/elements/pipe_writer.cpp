#include "json/elements/pipe_writer.h"

#include <fcntl.h>
#include <poll.h>

#include <cerrno>
#include <climits>
#include <csignal>

#include "files/output_file.h"

namespace hdrcast::json {
namespace {

namespace fs = std::filesystem;

// The signal would end the whole process, whose handlers are not ours to set.
ssize_t write_without_sigpipe(int descriptor, std::string_view text) {
  sigset_t only_sigpipe;
  sigset_t before;
  sigemptyset(&only_sigpipe);
  sigaddset(&only_sigpipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &only_sigpipe, &before);
  const ssize_t count = write(descriptor, text.data(), text.size());
  const int error = errno;
  constexpr timespec at_once{};
  if (count < 0 && error == EPIPE) sigtimedwait(&only_sigpipe, nullptr, &at_once);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = error;
  return count;
}

}  // namespace

bool PipeWriter::serves(const std::string& path) {
  std::error_code absent;
  return path == "-" || fs::is_other(path, absent);
}

PipeWriter::PipeWriter(std::string path) : path_(std::move(path)) { connect(); }

void PipeWriter::connect() {
  descriptor_ =
      files::Descriptor(path_ == "-" ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path_.c_str(), O_WRONLY | O_CLOEXEC | O_NONBLOCK));
  if (descriptor_) return;
  const int error = errno;
  std::error_code absent;
  if (error != ENXIO || !fs::is_fifo(path_, absent)) fail(error);
}

void PipeWriter::add(std::string_view line) { backlog_ += lines_.emplace_back(line).size(); }

// The standard output is shared, so it stays blocking. A pipe that is ready takes PIPE_BUF bytes.
bool PipeWriter::send(std::chrono::milliseconds patience) {
  if (!descriptor_ && !lines_.empty()) connect();
  while (!lines_.empty()) {
    pollfd ready{.fd = descriptor_.get(), .events = POLLOUT};
    if (poll(&ready, 1, static_cast<int>(patience.count())) <= 0) return false;
    std::string& line = lines_.front();
    const ssize_t count =
        write_without_sigpipe(descriptor_.get(), std::string_view(line).substr(0, PIPE_BUF));
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return false;
    if (count < 0) fail(errno);
    backlog_ -= count;
    if (line.erase(0, count).empty()) lines_.pop_front();
  }
  return true;
}

void PipeWriter::fail(int error) {
  descriptor_ = files::Descriptor();
  lines_.clear();
  backlog_ = 0;
  throw files::OutputError("Cannot write " + path_ + ": " + std::generic_category().message(error));
}

}  // namespace hdrcast::json
