// The bytes of a transport stream from a udp://, rtp:// or srt:// address.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <functional>

#include "cli/io/reader.h"

namespace hdrcast::io {

class Pipeline;

// The location, for messages. An address loses its options, which may hold a passphrase.
std::string public_name(const Input& input);
// For GStreamer's elements, which take RTP as UDP. Throws UsageError if it has no port.
std::string uri_of(const Input& input);
// For a job that reads its input to the end. Throws UsageError if it is live, and so has none.
void require_file(const Input& input);

// For a udpsrc that has its address and has not started. It gets a large buffer, and a unicast port
// to itself. Throws SetupError, with `name`, if that port has a listener.
void prepare_udp_source(GstElement* udp_source, const std::string& name);

class LiveSource {
 public:
  enum class News : std::uint8_t {
    none,
    data,
    silence,  // Once, when data has stopped coming.
    end,      // The time is up, or the user has asked to stop.
  };

  // Throws UsageError for a malformed address, and SetupError if it cannot be listened on.
  explicit LiveSource(const Input& input);
  // From the appsink of another's pipeline, which must outlive this.
  explicit LiveSource(GstElement* tap);
  LiveSource(const LiveSource&) = delete;
  LiveSource& operator=(const LiveSource&) = delete;
  ~LiveSource();

  // Waits at most 50 ms.
  News receive(const std::function<void(ByteView)>& take);

  // Any thread may end it.
  void close() { is_closed_ = true; }

  [[nodiscard]] bool has_received() const { return has_received_; }
  [[nodiscard]] double progress() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::unique_ptr<Pipeline> pipeline_;  // Null for a tap.
  GstElement* sink_ = nullptr;
  std::atomic<bool> is_closed_ = false;
  std::optional<Duration> listen_for_;
  Clock::time_point start_;
  std::optional<Clock::time_point> last_data_;  // Empty once its silence has been told.
  bool has_received_ = false;
};

}  // namespace hdrcast::io
