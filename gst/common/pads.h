// Small steps with pads, events and queries that several elements take.
#pragma once

#include <hdrcast/meta.h>

#include <functional>

#include "common/gst_ptr.h"

namespace hdrcast::common {

// For a pad that is always there.
inline void add_pad_template(GstElementClass* klass, const char* name, GstPadDirection direction,
                             const Ptr<GstCaps>& caps) {
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps.get()));
}

// Whether `test` holds for this pad, or for any that follows it in its direction: its peer, that
// element's pads on the other side, and so on.
inline bool leads_to(GstPad* pad, std::function<bool(GstPad*)> test) {
  const Ptr<GstPad> peer(gst_pad_get_peer(pad));
  const auto go_on = [](GstPad* next, gpointer same) -> gboolean {
    return leads_to(next, *static_cast<decltype(test)*>(same));
  };
  return test(pad) || (peer && (test(peer.get()) || gst_pad_forward(peer.get(), go_on, &test)));
}

// Of a caps event, which keeps owning them.
inline GstCaps* caps_in(GstEvent* event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  return caps;
}

// Whether an event that was held back must still go out after a flush.
inline bool outlasts_flush(const Ptr<GstEvent>& event) {
  return GST_EVENT_IS_STICKY(event.get()) && GST_EVENT_TYPE(event.get()) != GST_EVENT_SEGMENT;
}

// Tells upstream, in an allocation query, that buffers may bring our meta.
inline void ask_for_meta(GstQuery* query) {
  if (!gst_query_find_allocation_meta(query, HDRCAST_META_API_TYPE, nullptr)) {
    gst_query_add_allocation_meta(query, HDRCAST_META_API_TYPE, nullptr);
  }
}

// Answers a seeking query with no.
inline void deny_seeking(GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  gst_query_set_seeking(query, format, FALSE, -1, -1);
}

}  // namespace hdrcast::common
