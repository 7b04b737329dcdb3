#include "common/late_caps_filter.h"

#include "common/players.h"

namespace hdrcast::common {

LateCapsFilter::LateCapsFilter(GstElement* element, std::vector<const char*> own_fields)
    : PadElement(element), own_fields_(std::move(own_fields)) {}

void LateCapsFilter::start() {
  PadElement::start();
  state_ = {};
  // An encoder between takes pictures before any caps get here.
  bridge_deinterlacers(sink_pad());
}

Ptr<GstCaps> LateCapsFilter::peer_caps(GstPad* pad, const Ptr<GstCaps>& ours) const {
  auto caps = own(gst_caps_make_writable(gst_pad_peer_query_caps(pad, ours.get())));
  for (guint i = 0; i < gst_caps_get_size(caps.get()); ++i) {
    for (const char* field : own_fields_) {
      gst_structure_remove_field(gst_caps_get_structure(caps.get(), i), field);
    }
  }
  return caps;
}

void LateCapsFilter::answer_with(Ptr<GstCaps> caps, GstQuery* query) {
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  if (filter) caps = own(gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, caps.get());
}

const GstStructure* LateCapsFilter::input_caps() const {
  return gst_caps_get_structure(state_.input_caps.get(), 0);
}

void LateCapsFilter::report_faults(const std::vector<std::string>& faults) {
  for (const std::string& fault : faults) report_fault(fault, pictures_.value());
}

GstFlowReturn LateCapsFilter::chain(Ptr<GstBuffer> buffer) {
  if (!state_.input_caps) return GST_FLOW_NOT_NEGOTIATED;
  buffer = process(std::move(buffer));
  if (!buffer) return GST_FLOW_OK;
  ++pictures_;
  // A refusal of the caps shows in the result of the push.
  state_.held.release(std::bind_front(&LateCapsFilter::send_event, this));
  if (state_.caps_are_due) send_caps();
  return push(std::move(buffer));
}

bool LateCapsFilter::handle_event(Ptr<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_CAPS) {
    GstCaps* caps = caps_in(event.get());
    bridge_deinterlacers(sink_pad());
    state_.input_caps.reset();
    if (!accept_caps(caps)) return false;
    state_.input_caps = own(gst_caps_ref(caps));
  }
  if (type == GST_EVENT_STREAM_START || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_EOS) {
    follow(type);
  }
  return state_.held.handle(std::move(event), std::bind_front(&LateCapsFilter::send_event, this));
}

bool LateCapsFilter::send_event(Ptr<GstEvent> event) {
  return GST_EVENT_TYPE(event.get()) == GST_EVENT_CAPS ? send_caps() : forward(std::move(event));
}

bool LateCapsFilter::send_caps() {
  if (!state_.input_caps) return false;
  state_.caps_are_due = false;
  return push_caps(output_caps(state_.input_caps.get()).get());
}

}  // namespace hdrcast::common
