// The base of elements that give one buffer for each that they take, and whose output caps wait for
// the first picture.
#pragma once

#include "common/held_events.h"
#include "common/pad_element.h"

namespace hdrcast::common {

class LateCapsFilter : public PadElement {
 public:
  void start() override;

 protected:
  // Upstream is not held to what downstream wants of `own_fields`, which output_caps() sets.
  LateCapsFilter(GstElement* element, std::vector<const char*> own_fields);

  // These two are for a caps query: what the pad's peer takes within `ours`, less the own fields,
  // and the answer within the query's filter.
  [[nodiscard]] Ptr<GstCaps> peer_caps(GstPad* pad, const Ptr<GstCaps>& ours) const;
  static void answer_with(Ptr<GstCaps> caps, GstQuery* query);

  // The rest is for the streaming thread.

  GstFlowReturn chain(Ptr<GstBuffer> buffer) override;
  bool handle_event(Ptr<GstEvent> event) override;

  // Told of new input caps, before their first picture. False refuses them.
  virtual bool accept_caps(GstCaps* caps) = 0;
  // Null drops a buffer that is no picture.
  virtual Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) = 0;
  // Called after process() has seen the first picture of these caps, if one comes.
  virtual Ptr<GstCaps> output_caps(const GstCaps* input) = 0;
  // Told of each stream start, end of a flush and end of stream.
  virtual void follow(GstEventType event) = 0;

  // These are for process().
  [[nodiscard]] const GstStructure* input_caps() const;
  // Asks for output_caps() again before this picture leaves.
  void renew_caps() { state_.caps_are_due = true; }
  void report_faults(const std::vector<std::string>& faults);

 private:
  struct State {
    Ptr<GstCaps> input_caps;
    HeldEvents held;
    bool caps_are_due = false;
  };

  bool send_event(Ptr<GstEvent> event);
  bool send_caps();

  std::vector<const char*> own_fields_;
  State state_;
  Counter pictures_{*this, "pictures"};
};

}  // namespace hdrcast::common
