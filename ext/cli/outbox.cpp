#include "cli/outbox.h"

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

namespace hdrcast::cli {
namespace {

constexpr std::size_t most_unwritten = 1 << 20;
constexpr std::chrono::milliseconds longest_stall{500};

}  // namespace

struct Outbox::Shared {
  [[noreturn]] void run() {
    std::unique_lock lock(mutex);
    while (true) {
      news.wait(lock, [this] { return !texts.empty(); });
      const std::string text = std::move(texts.front());
      texts.pop_front();
      unwritten -= text.size();
      is_writing = true;
      lock.unlock();
      const int error = write_all(text);
      if (error != 0) complain(std::generic_category().message(error));
      lock.lock();
      is_writing = false;
      has_failed = error != 0;
      dropped += has_failed;
      news.notify_all();
    }
  }

  // In small steps, so that a slow reader can be told from a stalled one. Gives errno, or 0.
  int write_all(std::string_view text) {
    while (!text.empty()) {
      const ssize_t count =
          write(descriptor, text.data(), std::min<std::size_t>(text.size(), PIPE_BUF));
      if (count >= 0) {
        text.remove_prefix(static_cast<std::size_t>(count));
        ++steps;
      } else if (errno == EAGAIN) {
        pollfd room{.fd = descriptor, .events = POLLOUT};
        poll(&room, 1, -1);
      } else if (errno != EINTR) {
        return errno;
      }
    }
    return 0;
  }

  int descriptor;
  std::function<void(const std::string&)> complain;
  std::atomic<std::uint64_t> steps = 0;
  std::atomic<std::uint64_t> dropped = 0;
  std::mutex mutex;
  std::condition_variable news;
  std::deque<std::string> texts;
  std::size_t unwritten = 0;
  bool is_writing = false;
  bool has_failed = false;
};

Outbox::Outbox(int descriptor, std::function<void(const std::string&)> complain)
    : shared_(std::make_shared<Shared>(descriptor, std::move(complain))) {
  // Nothing can end a write that blocks, so the thread ends with the process.
  std::thread([shared = shared_] { shared->run(); }).detach();
}

void Outbox::post(std::string text) {
  Shared& box = *shared_;
  const std::scoped_lock lock(box.mutex);
  for (; box.unwritten > most_unwritten; box.texts.pop_front()) {
    box.unwritten -= box.texts.front().size();
    ++box.dropped;
  }
  box.unwritten += text.size();
  box.texts.push_back(std::move(text));
  box.news.notify_all();
}

bool Outbox::drain(const std::function<bool()>& is_urgent) {
  Shared& box = *shared_;
  std::unique_lock lock(box.mutex);
  const auto is_empty = [&] { return box.texts.empty() && !box.is_writing; };
  for (std::uint64_t steps = box.steps; !box.news.wait_for(lock, longest_stall, is_empty);) {
    if (std::exchange(steps, box.steps) == box.steps && is_urgent()) return false;
  }
  return !box.has_failed;
}

std::uint64_t Outbox::dropped() const { return shared_->dropped; }

}  // namespace hdrcast::cli
