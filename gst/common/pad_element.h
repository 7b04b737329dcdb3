// The base of elements that drive their own two pads, "sink" and "src", with none of GStreamer's
// base classes.
#pragma once

#include "common/gobject_type.h"
#include "common/pads.h"

namespace hdrcast::common {

class PadElement : public Element {
 public:
  using Parent = GstElement;
  using ParentClass = GstElementClass;
  static GType parent_type() { return GST_TYPE_ELEMENT; }

 protected:
  explicit PadElement(GstElement* element);

  // What arrives at the sink pad. An exception becomes an error on the bus.
  virtual GstFlowReturn chain(Ptr<GstBuffer> buffer) = 0;
  virtual bool handle_event(Ptr<GstEvent> event) = 0;
  // For either pad. Any thread may ask.
  virtual bool answer(GstPad* pad, GstQuery* query) const;
  // What answer() adds to a latency query.
  [[nodiscard]] virtual GstClockTime latency() const { return 0; }

  [[nodiscard]] GstPad* sink_pad() const { return sink_; }
  [[nodiscard]] GstPad* source_pad() const { return source_; }
  // Each pad then takes the caps that the peer of the other takes.
  void proxy_caps() const;
  [[nodiscard]] bool upstream_is_live() const;

  GstFlowReturn push(Ptr<GstBuffer> buffer);
  // Sends nothing if downstream has these caps already.
  bool push_caps(GstCaps* caps);
  bool forward(Ptr<GstEvent> event);
  // For pushes at the end of the stream, when no chain call is left to return a failure upstream.
  void report_last_flow(GstFlowReturn flow) const;

 private:
  GstPad* sink_;
  GstPad* source_;
};

}  // namespace hdrcast::common
