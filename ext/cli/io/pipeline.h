// A GStreamer pipeline that the command drives.
#pragma once

#include "common/gst_ptr.h"

namespace hdrcast::io {

// Starts GStreamer and registers our elements, once. Only work on pixels needs it.
void start_gstreamer();
bool has_element(const char* factory);

class Pipeline {
 public:
  // Paths and other outside text go in through properties, never through the launch line. Throws
  // SetupError if an element is missing.
  explicit Pipeline(const std::string& launch);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }
  // It lives as long as the pipeline.
  [[nodiscard]] GstElement* element(const char* name) const;

  void play();
  // Waits up to `timeout`, prints warnings, and throws errors. True once the stream has ended.
  bool poll(GstClockTime timeout = 0);
  // Waits for the next sample of an appsink, and polls meanwhile. Null at its end.
  common::Ptr<GstSample> pull(const char* sink);

 private:
  common::Ptr<GstElement> pipeline_;
  bool ended_ = false;
};

}  // namespace hdrcast::io
