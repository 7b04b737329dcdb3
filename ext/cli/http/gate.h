// Accepts connections, and holds them to the limits that libsoup lacks: it would wait for a head
// for ever, and read a body of any size before it answers.
#pragma once

#include <chrono>
#include <list>

#include "cli/http/glib_ptr.h"
#include "cli/http/server.h"

namespace hdrcast::http {

// All its work is done by the context's thread.
class Gate {
 public:
  // Takes a connection whose head has arrived, is within the limits, and is still unread.
  using Admit = std::function<void(GSocket*)>;

  // Throws cli::SetupError if it cannot listen.
  Gate(const Address& address, std::size_t max_body, GMainContext* context, Admit admit);
  Gate(const Gate&) = delete;
  Gate& operator=(const Gate&) = delete;
  ~Gate() = default;

  [[nodiscard]] int port() const;

 private:
  using Clock = std::chrono::steady_clock;

  struct Visitor {
    Gate* gate;
    Owned<GSocket> socket;
    Owned<GSource> watch;  // Null once it is admitted or turned away.
    Clock::time_point arrival = Clock::now();
    std::size_t head_size = 0;  // So far.
  };

  void accept();
  void look_at(Visitor& visitor);
  void sweep();

  std::size_t max_body_;
  GMainContext* context_;
  Admit admit_;
  Owned<GSocket> listener_;
  std::list<Visitor> visitors_;  // The oldest first.
  Owned<GSource> arrivals_;
  Owned<GSource> timer_;
};

}  // namespace hdrcast::http
