// The base of hdr-json-dump and hdr-json-load: raw or coded video passes with its bytes and caps as
// they are, and the element sees its pictures in display order.
#pragma once

#include "common/pad_element.h"
#include "json/elements/display_order.h"
#include "json/record.h"

namespace hdrcast::json {

bool register_dump(GstPlugin* plugin);
bool register_load(GstPlugin* plugin);

class JsonFilter : public common::PadElement {
 public:
  void start() override;

 protected:
  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties,
                         const char* location_blurb);

  explicit JsonFilter(GstElement* element);

  // Throws if the property is not set.
  [[nodiscard]] std::string location() const;

  // These three are called under the stream lock. The order has already followed the event.
  virtual GstFlowReturn take(common::Ptr<GstBuffer> buffer) = 0;
  virtual bool handle_serialized(common::Ptr<GstEvent> event) = 0;
  virtual void stop() = 0;

  [[nodiscard]] DisplayOrder& order() { return order_; }
  void log_picture(std::uint64_t frame, const Entries& entries) const;

 private:
  struct Settings {
    std::string location;
  };

  GstFlowReturn chain(common::Ptr<GstBuffer> buffer) final;
  bool handle_event(common::Ptr<GstEvent> event) final;
  bool answer(GstPad* pad, GstQuery* query) const final;

  common::Shared<Settings> settings_;
  DisplayOrder order_;
};

}  // namespace hdrcast::json
