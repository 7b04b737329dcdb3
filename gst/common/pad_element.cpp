#include "common/pad_element.h"

namespace hdrcast::common {
namespace {

PadElement& element_of(GstObject* object) { return impl_of<PadElement>(object); }

GstPad* add_pad(GstElement* element, const char* name) {
  GstPad* pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
  gst_element_add_pad(element, pad);
  return pad;
}

}  // namespace

PadElement::PadElement(GstElement* element)
    : Element(element), sink_(add_pad(element, "sink")), source_(add_pad(element, "src")) {
  // Caps may lack a field that downstream constrains, such as the frame rate.
  GST_PAD_SET_ACCEPT_INTERSECT(sink_);
  gst_pad_set_chain_function(
      sink_, +[](GstPad*, GstObject* self, GstBuffer* buffer) {
        return guarded(self, GST_FLOW_ERROR, [&] { return element_of(self).chain(own(buffer)); });
      });
  gst_pad_set_event_function(
      sink_, +[](GstPad*, GstObject* self, GstEvent* event) -> gboolean {
        return guarded(self, false, [&] { return element_of(self).handle_event(own(event)); });
      });
  for (GstPad* each : {sink_, source_}) {
    gst_pad_set_query_function(
        each, +[](GstPad* pad, GstObject* self, GstQuery* query) -> gboolean {
          return guarded(self, false, [&] { return element_of(self).answer(pad, query); });
        });
  }
}

bool PadElement::answer(GstPad* pad, GstQuery* query) const {
  if (!gst_pad_query_default(pad, GST_OBJECT(element()), query)) return false;
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
    gboolean live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &live, &least, &most);
    const GstClockTime ours = latency();
    gst_query_set_latency(query, live, least + ours,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + ours : most);
  }
  return true;
}

bool PadElement::upstream_is_live() const {
  const auto query = own(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink_, query.get())) {
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  }
  return live != FALSE;
}

void PadElement::proxy_caps() const {
  for (GstPad* pad : {sink_, source_}) {
    GST_PAD_SET_PROXY_CAPS(pad);
    GST_PAD_SET_ACCEPT_INTERSECT(pad);
  }
}

GstFlowReturn PadElement::push(Ptr<GstBuffer> buffer) {
  return gst_pad_push(source_, buffer.release());
}

bool PadElement::push_caps(GstCaps* caps) {
  const auto current = own(gst_pad_get_current_caps(source_));
  return (current && gst_caps_is_strictly_equal(current.get(), caps)) ||
         gst_pad_push_event(source_, gst_event_new_caps(caps));
}

bool PadElement::forward(Ptr<GstEvent> event) {
  return gst_pad_event_default(sink_, GST_OBJECT(element()), event.release());
}

void PadElement::report_last_flow(GstFlowReturn flow) const {
  if (flow < GST_FLOW_EOS || flow == GST_FLOW_NOT_LINKED) GST_ELEMENT_FLOW_ERROR(element(), flow);
}

}  // namespace hdrcast::common
