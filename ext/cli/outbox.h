// Writes to a descriptor from a thread of its own, so that a reader who stalls holds up nobody.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace hdrcast::cli {

class Outbox {
 public:
  // `complain` is told by that thread why a text could not be written.
  Outbox(int descriptor, std::function<void(const std::string&)> complain);

  // It never waits. When too much is unwritten, the oldest texts go.
  void post(std::string text);
  // Waits until all is written, or the reader has stalled after `is_urgent` has come true.
  // Whether the last text went out.
  bool drain(const std::function<bool()>& is_urgent);
  [[nodiscard]] std::uint64_t dropped() const;

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
};

}  // namespace hdrcast::cli
