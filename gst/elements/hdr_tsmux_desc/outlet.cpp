#include "elements/hdr_tsmux_desc/outlet.h"

#include <utility>

namespace hdrcast::elements::tsmux_desc {
namespace {

using ts::PlacedPacket;

// Buffers of a steady size up to this are datagrams or M2TS units, whose size is a promise.
constexpr std::size_t largest_aligned_buffer = 6144;
constexpr std::size_t most_sources = 1 << 18;
constexpr std::size_t most_events = 1024;
constexpr guint kept_flags = GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_HEADER |
                             GST_BUFFER_FLAG_DELTA_UNIT | GST_BUFFER_FLAG_LIVE;

}  // namespace

void Outlet::note(GstBuffer* buffer) {
  const std::size_t size = gst_buffer_get_size(buffer);
  if (size == 0) return;
  latest_ = common::own(gst_buffer_ref(buffer));
  const std::uint64_t offset = std::exchange(input_size_, input_size_ + size);
  // Scraps of a packet are noted as one, so that they do not crowd the probe out.
  if (!sources_.empty() && sources_.back().size < ts::Packet::size && size < ts::Packet::size) {
    sources_.back().size += size;
    return;
  }
  sources_.push_back({.offset = offset,
                      .size = size,
                      .steady = sources_.empty() || sources_.back().size == size,
                      .pts = GST_BUFFER_PTS(buffer),
                      .dts = GST_BUFFER_DTS(buffer),
                      .duration = GST_BUFFER_DURATION(buffer),
                      .position = GST_BUFFER_OFFSET(buffer),
                      .flags = GST_BUFFER_FLAGS(buffer) & kept_flags});
}

void Outlet::hold(common::Ptr<GstEvent> event) {
  events_.push_back({input_size_, std::move(event)});
}

void Outlet::add(const PlacedPacket& slot) {
  send_events_up_to(slot.offset);
  forget_sources_before(slot.offset);
  Origin& source = sources_.front();
  if (source.offset != first_.offset && !waits_until_full_) send_buffer();

  if (bytes_.empty()) {
    first_ = source;
    waits_until_full_ = source.steady && source.size <= largest_aligned_buffer;
    if (first_.position != GST_BUFFER_OFFSET_NONE && slot.offset > source.offset) {
      first_.position += slot.offset - source.offset;
    }
  } else {
    // A buffer is a key unit, or a discontinuity, if one starts anywhere in it.
    first_.flags |= source.flags & GST_BUFFER_FLAG_DISCONT;
    first_.flags &= source.flags | ~GST_BUFFER_FLAG_DELTA_UNIT;
  }
  // These belong to the source's first packet alone.
  source.flags = (source.flags & ~GST_BUFFER_FLAG_DISCONT) | GST_BUFFER_FLAG_DELTA_UNIT;
  source.duration = GST_CLOCK_TIME_NONE;

  slot.append_to(bytes_);
  if (bytes_.size() + slot.size() > first_.size) send_buffer();
}

void Outlet::settle(std::uint64_t offset) {
  if (!waits_until_full_) send_buffer();
  send_events_up_to(offset);
  forget_sources_before(offset);
  latest_.reset();
}

void Outlet::finish() {
  send_buffer();
  send_events_up_to(input_size_);
}

std::vector<common::Ptr<GstEvent>> Outlet::take_events() {
  std::vector<common::Ptr<GstEvent>> events;
  for (HeldEvent& held : std::exchange(events_, {})) events.push_back(std::move(held.event));
  return events;
}

bool Outlet::crowded() const {
  return sources_.size() > most_sources || events_.size() > most_events;
}

// The latest always stays, for the packets that are inserted after it.
void Outlet::forget_sources_before(std::uint64_t offset) {
  while (sources_.size() > 1 && sources_.front().end() <= offset) sources_.pop_front();
}

void Outlet::send_events_up_to(std::uint64_t offset) {
  while (!events_.empty() && (events_.front().offset <= offset || events_.size() > most_events)) {
    auto event = std::move(events_.front().event);
    events_.pop_front();
    // These two say nothing of the next packet, and are not worth a short datagram.
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (type != GST_EVENT_TAG && type != GST_EVENT_CAPS) send_buffer();
    targets_.event(std::move(event));
  }
}

bool Outlet::equals_latest() const {
  return latest_ && first_.offset + bytes_.size() == input_size_ &&
         gst_buffer_get_size(latest_.get()) == bytes_.size() &&
         first_.flags == (GST_BUFFER_FLAGS(latest_.get()) & kept_flags) &&
         gst_buffer_memcmp(latest_.get(), 0, bytes_.data(), bytes_.size()) == 0;
}

void Outlet::send_buffer() {
  if (bytes_.empty()) return;
  // For a single packet, making a buffer would cost more than all the rest.
  if (equals_latest()) {
    bytes_.clear();
    targets_.buffer(std::move(latest_));
    return;
  }
  auto buffer = common::own(gst_buffer_new_allocate(nullptr, bytes_.size(), nullptr));
  gst_buffer_fill(buffer.get(), 0, bytes_.data(), bytes_.size());
  GST_BUFFER_PTS(buffer.get()) = first_.pts;
  GST_BUFFER_DTS(buffer.get()) = first_.dts;
  GST_BUFFER_DURATION(buffer.get()) = first_.duration;
  GST_BUFFER_OFFSET(buffer.get()) = first_.position;
  GST_BUFFER_FLAG_SET(buffer.get(), first_.flags);
  bytes_.clear();
  targets_.buffer(std::move(buffer));
}

}  // namespace hdrcast::elements::tsmux_desc
