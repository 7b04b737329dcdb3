// What every element has: counters for its `stats`, a debug category, and ways to speak on the bus.
#pragma once

#include <atomic>
#include <chrono>
#include <map>
#include <set>
#include <vector>

#include "common/gst_ptr.h"

// A line in the debug category of an Element, as by printf. The level is INFO for what was agreed
// and why, DEBUG for changes, and LOG for each picture. Arguments are evaluated only if it is on.
#define HDRCAST_LOG(owner, level, ...)                                                          \
  G_STMT_START {                                                                                \
    if ((owner).logs(GST_LEVEL_##level)) {                                                      \
      GST_CAT_LEVEL_LOG((owner).category(), GST_LEVEL_##level, (owner).element(), __VA_ARGS__); \
    }                                                                                           \
  }                                                                                             \
  G_STMT_END

namespace hdrcast::common {

class Element {
 public:
  // A field of `stats`. Any thread may read it.
  class Counter {
   public:
    Counter(Element& owner, const char* name) : name_(name) { owner.counters_.push_back(this); }

    void operator++() { ++value_; }
    void operator+=(std::uint64_t count) { value_ += count; }
    [[nodiscard]] std::uint64_t value() const { return value_; }

   private:
    friend Element;

    const char* name_;
    std::atomic<std::uint64_t> value_ = 0;
  };

  // A field of `stats` that holds the largest of some measure, as a double.
  class Maximum {
   public:
    Maximum(Element& owner, const char* name) : name_(name) { owner.maxima_.push_back(this); }

    // For the streaming thread.
    void raise_to(double value) {
      if (value > value_) value_ = value;
    }

   private:
    friend Element;

    const char* name_;
    std::atomic<double> value_ = 0;
  };

  explicit Element(GstElement* element) : element_(element) {}
  Element(const Element&) = delete;
  Element& operator=(const Element&) = delete;
  virtual ~Element() = default;

  [[nodiscard]] Ptr<GstStructure> stats() const;

  // On the way from READY to PAUSED: forget the last run.
  virtual void start();

  [[nodiscard]] GstElement* element() const { return element_; }
  [[nodiscard]] GstDebugCategory* category() const { return category_; }
  [[nodiscard]] bool logs(GstDebugLevel level) const {
    return level <= _gst_debug_min && level <= gst_debug_category_get_threshold(category_);
  }

 protected:
  // The rest is for the streaming thread.

  // Counts bad metadata, and warns of it at most once in five seconds for each subject: the text
  // up to its first colon.
  void report_fault(const std::string& text, std::uint64_t frame,
                    const char* kind = "Bad metadata");
  // Counts a fault that belongs to no frame.
  void count_fault() { ++faults_; }
  // Warns once in a run of each different text.
  void notice(const std::string& text);
  // The set-up cannot work. The text says what to change.
  void refuse(const std::string& text) const;
  void post(Ptr<GstStructure> structure) const;
  // Sets the properties that a GstController moves, for this buffer.
  void follow_controllers(const GstSegment& segment, const GstBuffer* buffer) const;

 private:
  template <class Impl>
  friend class GObjectType;

  void warn(GstStreamError code, const std::string& text) const;

  GstElement* element_;
  GstDebugCategory* category_ = nullptr;
  std::vector<Counter*> counters_;
  std::vector<Maximum*> maxima_;
  Counter faults_{*this, "faults"};
  std::map<std::string, std::chrono::steady_clock::time_point> quiet_until_;
  std::set<std::string> notices_;
};

// Runs a GStreamer callback. No exception may cross into C, so one becomes an error on the bus.
template <class Result>
Result guarded(gpointer element, Result on_failure, const auto& callback) noexcept {
  try {
    return callback();
  } catch (const std::exception& error) {
    gst_element_message_full(GST_ELEMENT(element), GST_MESSAGE_ERROR, GST_LIBRARY_ERROR,
                             GST_LIBRARY_ERROR_FAILED, g_strdup(error.what()), nullptr, __FILE__,
                             G_STRFUNC, __LINE__);
    return on_failure;
  }
}

}  // namespace hdrcast::common
