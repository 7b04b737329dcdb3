#include "common/element.h"

namespace hdrcast::common {
namespace {

constexpr std::chrono::seconds warning_interval{5};
// Bounds the memory and the noise that a hostile stream can cause.
constexpr std::size_t most_subjects = 32;

}  // namespace

Ptr<GstStructure> Element::stats() const {
  auto stats = own(gst_structure_new_empty("application/x-hdrcast-stats"));
  for (const Counter* counter : counters_) {
    gst_structure_set(stats.get(), counter->name_, G_TYPE_UINT64, counter->value(), nullptr);
  }
  for (const Maximum* maximum : maxima_) {
    gst_structure_set(stats.get(), maximum->name_, G_TYPE_DOUBLE, maximum->value_.load(), nullptr);
  }
  return stats;
}

void Element::start() {
  for (Counter* counter : counters_) counter->value_ = 0;
  for (Maximum* maximum : maxima_) maximum->value_ = 0;
  quiet_until_.clear();
  notices_.clear();
}

void Element::report_fault(const std::string& text, std::uint64_t frame, const char* kind) {
  ++faults_;
  const std::string subject = text.substr(0, text.find(':'));
  const bool has_room = quiet_until_.size() < most_subjects || quiet_until_.contains(subject);
  auto& quiet_until = quiet_until_[has_room ? subject : ""];
  const auto now = std::chrono::steady_clock::now();
  if (now < quiet_until) return;
  quiet_until = now + warning_interval;
  warn(GST_STREAM_ERROR_DECODE, std::string(kind) + " at frame " + std::to_string(frame) + ": " +
                                    text + " (" + std::to_string(faults_.value()) + " so far)");
}

void Element::notice(const std::string& text) {
  if (notices_.size() < most_subjects && notices_.insert(text).second) {
    warn(GST_STREAM_ERROR_FORMAT, text);
  }
}

void Element::warn(GstStreamError code, const std::string& text) const {
  gst_element_message_full(element_, GST_MESSAGE_WARNING, GST_STREAM_ERROR, code,
                           g_strdup(text.c_str()), nullptr, __FILE__, G_STRFUNC, __LINE__);
}

void Element::refuse(const std::string& text) const {
  gst_element_message_full(element_, GST_MESSAGE_ERROR, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                           g_strdup(text.c_str()), nullptr, __FILE__, G_STRFUNC, __LINE__);
}

void Element::follow_controllers(const GstSegment& segment, const GstBuffer* buffer) const {
  if (segment.format != GST_FORMAT_TIME) return;
  const GstClockTime time =
      gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(element_), time);
}

void Element::post(Ptr<GstStructure> structure) const {
  gst_element_post_message(element_,
                           gst_message_new_element(GST_OBJECT(element_), structure.release()));
}

}  // namespace hdrcast::common
