// Looks in on an element, from a thread of its own, while nothing comes through its sink pad.
#pragma once

#include <gst/gst.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace hdrcast::elements::tsmux_desc {

// Calls `look` ten times a second under the pad's stream lock, whenever that is free, until the
// thread is destroyed. It never waits for the lock, so whoever holds that may destroy it.
inline std::jthread start_watchdog(GstPad* sink, std::function<void()> look) {
  return std::jthread([sink, look = std::move(look)](const std::stop_token& stop) {
    constexpr std::chrono::milliseconds interval{100};
    std::mutex mutex;
    std::condition_variable_any stopped;
    std::unique_lock lock(mutex);
    while (!stopped.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) {
      if (!GST_PAD_STREAM_TRYLOCK(sink)) continue;
      look();
      GST_PAD_STREAM_UNLOCK(sink);
    }
  });
}

}  // namespace hdrcast::elements::tsmux_desc
