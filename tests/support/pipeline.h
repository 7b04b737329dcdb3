// Runs launch lines and single elements, and records what comes out and what is said on the bus.
#pragma once

#include <gst/check/gstharness.h>

#include <filesystem>
#include <functional>

#include "common/gst_ptr.h"
#include "core/metadata/format.h"
#include "support/image.h"

namespace hdrcast::test {

using common::own;
using common::Ptr;

// A folder that is removed with everything in it.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

struct BusLog {
  std::vector<std::string> warnings;  // From hdrcast's elements only.
  std::vector<std::string> errors;
  std::vector<Ptr<GstStructure>> messages;

  void drain(GstBus* bus);
  [[nodiscard]] std::vector<const GstStructure*> named(const char* name) const;
};

// A launch line. To see its output, end it with "! appsink name=out sync=false".
class Pipeline {
 public:
  using Visitor = std::function<void(GstBuffer*, const GstStructure* caps)>;

  explicit Pipeline(const std::string& line);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  [[nodiscard]] Ptr<GstElement> element(const char* name) const;
  // Prerolls, then makes a flushing, accurate seek. A negative rate plays back from the position.
  void seek(GstClockTime position, double rate = 1);
  // To the end, or to an error. True if it was the end.
  bool run(const Visitor& visit = {});

  BusLog log;

 private:
  Ptr<GstElement> pipeline_;
  Ptr<GstBus> bus_;
};

// One element or a chain of them, given as in a launch line, that is pushed to directly.
class Harness {
 public:
  Harness(const std::string& element, const std::string& input_caps,
          const std::string& output_caps = "ANY");

  [[nodiscard]] GstHarness* get() const { return harness_.get(); }
  [[nodiscard]] GstElement* element() const { return harness_->element; }
  // The buffer that comes out, or null.
  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer);
  // As a flushing seek does.
  void flush();
  // Every caps that has come out so far, as text.
  const std::vector<std::string>& caps_history();
  BusLog& log();

 private:
  // A waiting message would hold the element, which holds the bus.
  struct FlushBus {
    void operator()(GstBus* bus) const;
  };

  std::unique_ptr<GstBus, FlushBus> bus_;
  std::unique_ptr<GstHarness, decltype(&gst_harness_teardown)> harness_;
  std::vector<std::string> caps_;
  BusLog log_;
};

// What hdr-auto announced, each as "process@frame".
std::vector<std::string> processes_in(const BusLog& log);
std::uint64_t stat(GstElement* element, const char* name);
// A field as caps and launch lines spell it, without its type. Empty if it is missing.
std::string field(const GstStructure* structure, const char* name);

Ptr<GstBuffer> buffer_of(ByteView bytes);
Bytes bytes_of(GstBuffer* buffer);
// Through the C API. Empty if no message applies.
Bytes payload_of(GstBuffer* buffer, metadata::Format format, bool* own_message = nullptr);
void attach(GstBuffer* buffer, ByteView payload);

std::string raw_caps(const std::string& colorimetry, const std::string& format = "I420_10LE",
                     int width = 16, int height = 16);
// With a video meta for the image's strides.
Ptr<GstBuffer> buffer_of(const Image& image);
// From a buffer with these raw caps.
Image image_of(GstBuffer* buffer, const std::string& caps);

}  // namespace hdrcast::test
