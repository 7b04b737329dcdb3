// Ownership of GStreamer's and GLib's objects.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <string>

#include "core/base/bits.h"

namespace hdrcast::common {

struct GstDeleter {
  void operator()(GstBuffer* buffer) const { gst_buffer_unref(buffer); }
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
  void operator()(GstEvent* event) const { gst_event_unref(event); }
  void operator()(GstMessage* message) const { gst_message_unref(message); }
  void operator()(GstQuery* query) const { gst_query_unref(query); }
  void operator()(GstSample* sample) const { gst_sample_unref(sample); }
  void operator()(GstStructure* structure) const { gst_structure_free(structure); }
  void operator()(GBytes* bytes) const { g_bytes_unref(bytes); }
  void operator()(GError* error) const { g_error_free(error); }
  void operator()(gchar* text) const { g_free(text); }
  // Elements, pads, pools and buses.
  void operator()(void* object) const { gst_object_unref(object); }
};

template <class T>
using Ptr = std::unique_ptr<T, GstDeleter>;

// Takes over a reference that a function has handed out.
template <class T>
Ptr<T> own(T* object) {
  return Ptr<T>(object);
}

// Frees the text. Null gives an empty string.
inline std::string take_string(gchar* text) { return text ? own(text).get() : ""; }

// A buffer's bytes, for reading. They are empty if it cannot be mapped.
class MappedBuffer {
 public:
  explicit MappedBuffer(GstBuffer* buffer)
      : buffer_(gst_buffer_map(buffer, &map_, GST_MAP_READ) ? buffer : nullptr) {}
  MappedBuffer(const MappedBuffer&) = delete;
  MappedBuffer& operator=(const MappedBuffer&) = delete;
  ~MappedBuffer() {
    if (buffer_) gst_buffer_unmap(buffer_, &map_);
  }

  [[nodiscard]] ByteView bytes() const { return {map_.data, map_.size}; }

 private:
  GstMapInfo map_{};
  GstBuffer* buffer_;
};

}  // namespace hdrcast::common
