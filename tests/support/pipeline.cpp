#include "support/pipeline.h"

#include <gst/app/gstappsink.h>
#include <gtest/gtest.h>
#include <hdrcast/meta.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include "common/video_formats.h"

namespace hdrcast::test {
namespace {

using common::take_string;

// Only a hang reaches it.
constexpr GstClockTime patience = 120 * GST_SECOND;

enum class Ends : bool { closed, open };

// Ends the test as skipped if the line needs an element that HDRCAST_LACKING names.
void skip_if_lacking(const std::string& line) {
  const char* lacking = std::getenv("HDRCAST_LACKING");
  std::istringstream names(lacking ? lacking : "");
  for (std::string name; names >> name;) {
    if (line.find(name) == std::string::npos) continue;
    [&] { GTEST_SKIP() << "needs " << name; }();
    // GoogleTest takes this exception as one that is already reported.
    throw testing::AssertionException({testing::TestPartResult::kSkip, __FILE__, __LINE__, ""});
  }
}

Ptr<GstElement> launch(const std::string& line, Ends ends = Ends::closed) {
  skip_if_lacking(line);
  gst_init(nullptr, nullptr);
  GError* error = nullptr;
  constexpr GstParseFlags flags = GST_PARSE_FLAG_FATAL_ERRORS;
  GstElement* element =
      ends == Ends::open && line.find('!') != std::string::npos
          ? gst_parse_bin_from_description_full(line.c_str(), TRUE, nullptr, flags, &error)
          : gst_parse_launch_full(line.c_str(), nullptr, flags, &error);
  if (!element) throw std::runtime_error(line + ": " + own(error)->message);
  return own(GST_ELEMENT(gst_object_ref_sink(element)));
}

bool is_ours(GstObject* source) {
  GstElementFactory* factory =
      GST_IS_ELEMENT(source) ? gst_element_get_factory(GST_ELEMENT(source)) : nullptr;
  return factory &&
         g_strcmp0(gst_plugin_feature_get_plugin_name(GST_PLUGIN_FEATURE(factory)), "hdrcast") == 0;
}

void record(GstMessage* message, BusLog& log) {
  GError* error = nullptr;
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error(message, &error, nullptr);
    log.errors.emplace_back(own(error)->message);
  } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING && is_ours(message->src)) {
    gst_message_parse_warning(message, &error, nullptr);
    log.warnings.emplace_back(own(error)->message);
  } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT) {
    log.messages.push_back(own(gst_structure_copy(gst_message_get_structure(message))));
  }
}

}  // namespace

TemporaryFolder::TemporaryFolder()
    : path_(take_string(g_dir_make_tmp("hdrcast-XXXXXX", nullptr))) {}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void BusLog::drain(GstBus* bus) {
  while (const auto message = own(gst_bus_pop(bus))) record(message.get(), *this);
}

std::vector<const GstStructure*> BusLog::named(const char* name) const {
  std::vector<const GstStructure*> found;
  for (const auto& message : messages) {
    if (gst_structure_has_name(message.get(), name)) found.push_back(message.get());
  }
  return found;
}

Pipeline::Pipeline(const std::string& line)
    : pipeline_(launch(line)), bus_(gst_element_get_bus(pipeline_.get())) {}

Pipeline::~Pipeline() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

Ptr<GstElement> Pipeline::element(const char* name) const {
  return own(gst_bin_get_by_name(GST_BIN(pipeline_.get()), name));
}

void Pipeline::seek(GstClockTime position, double rate) {
  gst_element_set_state(pipeline_.get(), GST_STATE_PAUSED);
  ASSERT_EQ(gst_element_get_state(pipeline_.get(), nullptr, nullptr, patience),
            GST_STATE_CHANGE_SUCCESS);
  const auto at = static_cast<gint64>(position);
  ASSERT_TRUE(gst_element_seek(
      pipeline_.get(), rate, GST_FORMAT_TIME,
      static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE), GST_SEEK_TYPE_SET,
      rate > 0 ? at : 0, GST_SEEK_TYPE_SET, rate > 0 ? -1 : at));
}

bool Pipeline::run(const Visitor& visit) {
  const auto out = element("out");
  gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
  constexpr GstClockTime turn = 20 * GST_MSECOND;
  for (GstClockTime waited = 0; waited < patience && log.errors.empty();) {
    const auto sample =
        own(out ? gst_app_sink_try_pull_sample(GST_APP_SINK(out.get()), turn) : nullptr);
    if (sample) {
      const GstCaps* caps = gst_sample_get_caps(sample.get());
      if (visit)
        visit(gst_sample_get_buffer(sample.get()),
              caps ? gst_caps_get_structure(caps, 0) : nullptr);
      continue;
    }
    waited += turn;
    for (GstClockTime wait = turn; const auto message = own(gst_bus_timed_pop(bus_.get(), wait));
         wait = 0) {
      if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_EOS) return true;
      record(message.get(), log);
    }
  }
  return false;
}

Harness::Harness(const std::string& element, const std::string& input_caps,
                 const std::string& output_caps)
    : harness_(gst_harness_new_with_element(launch(element, Ends::open).get(), "sink", "src"),
               gst_harness_teardown) {
  bus_.reset(gst_bus_new());
  gst_element_set_bus(harness_->element, bus_.get());
  gst_harness_set_sink_caps_str(get(), output_caps.c_str());
  gst_harness_set_src_caps_str(get(), input_caps.c_str());
}

void Harness::FlushBus::operator()(GstBus* bus) const {
  gst_bus_set_flushing(bus, TRUE);
  gst_object_unref(bus);
}

Ptr<GstBuffer> Harness::process(Ptr<GstBuffer> buffer) {
  gst_harness_push(harness_.get(), buffer.release());
  return own(gst_harness_try_pull(get()));
}

void Harness::flush() {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(harness_.get(), gst_event_new_flush_start());
  gst_harness_push_event(harness_.get(), gst_event_new_flush_stop(TRUE));
  gst_harness_push_event(harness_.get(), gst_event_new_segment(&segment));
}

const std::vector<std::string>& Harness::caps_history() {
  while (const auto event = own(gst_harness_try_pull_event(get()))) {
    if (GST_EVENT_TYPE(event.get()) != GST_EVENT_CAPS) continue;
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event.get(), &caps);
    caps_.push_back(take_string(gst_caps_to_string(caps)));
  }
  return caps_;
}

BusLog& Harness::log() {
  log_.drain(bus_.get());
  return log_;
}

std::vector<std::string> processes_in(const BusLog& log) {
  std::vector<std::string> list;
  for (const GstStructure* message : log.named("hdrcast-process")) {
    list.push_back(field(message, "process") + "@" + field(message, "frame"));
  }
  return list;
}

std::uint64_t stat(GstElement* element, const char* name) {
  GstStructure* stats = nullptr;
  g_object_get(element, "stats", &stats, nullptr);
  guint64 value = 0;
  EXPECT_TRUE(gst_structure_get_uint64(own(stats).get(), name, &value)) << name;
  return value;
}

std::string field(const GstStructure* structure, const char* name) {
  const GValue* value = gst_structure_get_value(structure, name);
  if (!value) return "";
  if (G_VALUE_HOLDS_STRING(value)) return g_value_get_string(value);
  if (!GST_VALUE_HOLDS_ARRAY(value)) return take_string(gst_value_serialize(value));
  std::string names;
  for (guint i = 0; i < gst_value_array_get_size(value); ++i) {
    names.append(i > 0 ? "+" : "").append(g_value_get_string(gst_value_array_get_value(value, i)));
  }
  return names;
}

Ptr<GstBuffer> buffer_of(ByteView bytes) {
  gst_init(nullptr, nullptr);
  return own(gst_buffer_new_memdup(bytes.data(), bytes.size()));
}

Bytes bytes_of(GstBuffer* buffer) {
  const common::MappedBuffer mapped(buffer);
  return {mapped.bytes().begin(), mapped.bytes().end()};
}

Bytes payload_of(GstBuffer* buffer, metadata::Format format, bool* own_message) {
  gboolean is_own = FALSE;
  const auto payload = own(hdrcast_buffer_get_payload(
      buffer, static_cast<HdrcastFormat>(1 << index_of(format)), &is_own));
  if (own_message) *own_message = is_own;
  if (!payload) return {};
  gsize size = 0;
  const auto* data = static_cast<const std::uint8_t*>(g_bytes_get_data(payload.get(), &size));
  return {data, data + size};
}

void attach(GstBuffer* buffer, ByteView payload) {
  GError* error = nullptr;
  EXPECT_TRUE(hdrcast_buffer_add_payload(buffer, payload.data(), payload.size(), &error))
      << own(error)->message;
}

std::string raw_caps(const std::string& colorimetry, const std::string& format, int width,
                     int height) {
  return "video/x-raw,framerate=25/1,format=" + format + ",width=" + std::to_string(width) +
         ",height=" + std::to_string(height) +
         (colorimetry.empty() ? "" : ",colorimetry=(string)" + colorimetry);
}

Ptr<GstBuffer> buffer_of(const Image& image) {
  auto buffer = buffer_of(image.bytes());
  const pixel::SourceFrame frame = image.source();
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
  for (std::size_t plane = 0; plane < frame.planes.size(); ++plane) {
    offsets[plane] = frame.planes[plane].data - image.bytes().data();
    strides[plane] = static_cast<gint>(frame.planes[plane].stride);
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE,
                                 common::format_of(frame.layout), frame.width, frame.height,
                                 frame.info().planes(), offsets.data(), strides.data());
  return buffer;
}

Image image_of(GstBuffer* buffer, const std::string& caps) {
  GstVideoInfo info;
  GstVideoFrame frame;
  if (!gst_video_info_from_caps(&info, own(gst_caps_from_string(caps.c_str())).get()) ||
      !gst_video_frame_map(&frame, &info, buffer, GST_MAP_READ)) {
    throw std::runtime_error("cannot map a frame of " + caps);
  }
  const auto layout = common::layout_of(GST_VIDEO_INFO_FORMAT(&info));
  Image image(layout, info.width, GST_VIDEO_INFO_FIELD_HEIGHT(&info));
  const pixel::TargetFrame target = image.target();
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES(&frame); ++plane) {
    const auto* data = static_cast<const std::uint8_t*>(GST_VIDEO_FRAME_PLANE_DATA(&frame, plane));
    const std::ptrdiff_t stride = GST_VIDEO_FRAME_PLANE_STRIDE(&frame, plane);
    for (int y = 0; y < target.rows(target.info().first_component_in(plane)); ++y) {
      std::memcpy(target.row(plane, y), data + y * stride,
                  target.info().row_bytes(plane, info.width));
    }
  }
  gst_video_frame_unmap(&frame);
  return image;
}

}  // namespace hdrcast::test
