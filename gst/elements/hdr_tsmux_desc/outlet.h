// Puts packets back into buffers like those that they came in, with the same size, timestamps and
// flags, and keeps events in their places among them.
#pragma once

#include <deque>
#include <functional>

#include "common/gst_ptr.h"
#include "containers/ts/packet.h"

namespace hdrcast::elements::tsmux_desc {

class Outlet {
 public:
  struct Targets {
    std::function<void(common::Ptr<GstBuffer>)> buffer;
    std::function<void(common::Ptr<GstEvent>)> event;
  };

  explicit Outlet(Targets targets) : targets_(std::move(targets)) {}

  // The input, in order.
  // The buffer is kept until settle(), in case it can go out as it is.
  void note(GstBuffer* buffer);
  void hold(common::Ptr<GstEvent> event);

  void add(const ts::PlacedPacket& slot);
  // No packet is to come that starts before this offset of the input.
  void settle(std::uint64_t offset);
  // Sends the buffer that is being filled, however short.
  void send_buffer();
  // Sends all that is left.
  void finish();

  // The events that have not gone out.
  std::vector<common::Ptr<GstEvent>> take_events();
  // So much is noted that whoever holds the packets should let them go.
  [[nodiscard]] bool crowded() const;

 private:
  struct Origin {
    [[nodiscard]] std::uint64_t end() const { return offset + size; }

    std::uint64_t offset = 0;  // In all the input so far.
    std::size_t size = 0;
    bool steady = true;  // It has the size of the buffer before it.
    GstClockTime pts = GST_CLOCK_TIME_NONE;
    GstClockTime dts = GST_CLOCK_TIME_NONE;
    GstClockTime duration = GST_CLOCK_TIME_NONE;
    std::uint64_t position = GST_BUFFER_OFFSET_NONE;
    guint flags = 0;
  };

  struct HeldEvent {
    std::uint64_t offset;
    common::Ptr<GstEvent> event;
  };

  void forget_sources_before(std::uint64_t offset);
  void send_events_up_to(std::uint64_t offset);
  [[nodiscard]] bool equals_latest() const;

  Targets targets_;
  std::deque<Origin> sources_;
  std::deque<HeldEvent> events_;
  std::uint64_t input_size_ = 0;
  common::Ptr<GstBuffer> latest_;

  // The buffer that is being filled.
  Bytes bytes_;
  Origin first_;  // Where its first packet came from.
  bool waits_until_full_ = false;
};

}  // namespace hdrcast::elements::tsmux_desc
