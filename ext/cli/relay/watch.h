// Watches what the relay sends as `check` would, and serves that with the relay's own figures.
#pragma once

#include "cli/monitor/monitor.h"
#include "cli/relay/session.h"

namespace hdrcast::relay {

class Watch {
 public:
  // The session must have a tap. Throws SetupError if the address cannot be listened on.
  Watch(const Session& session, const io::Input& input, monitor::Monitor::Settings settings);

 private:
  io::LiveSource source_;
  monitor::Monitor monitor_;
  std::jthread thread_;
};

}  // namespace hdrcast::relay
