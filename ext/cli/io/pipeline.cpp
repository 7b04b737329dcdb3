#include "cli/io/pipeline.h"

#include <gst/app/app.h>

#include <mutex>

#include "cli/console.h"
#include "cli/errors.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(hdrcast);
}

namespace hdrcast::io {
namespace {

using common::own;

[[noreturn]] void throw_error(GstMessage* message) {
  GError* raw = nullptr;
  gchar* debug = nullptr;
  gst_message_parse_error(message, &raw, &debug);
  const auto error = own(raw);
  const std::string detail = common::take_string(debug);
  if (g_error_matches(error.get(), GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS)) {
    throw cli::UsageError(error->message);
  }
  std::string text = std::string(GST_MESSAGE_SRC_NAME(message)) + ": " + error->message;
  // The first line of the detail is a place in GStreamer's source.
  if (const auto line = detail.find('\n'); line != std::string::npos) {
    text += " (" + detail.substr(line + 1) + ')';
  }
  if (error->domain == GST_STREAM_ERROR) throw cli::InputError(text);
  if (error->domain == GST_RESOURCE_ERROR &&
      GST_OBJECT_FLAG_IS_SET(GST_MESSAGE_SRC(message), GST_ELEMENT_FLAG_SINK)) {
    throw cli::OutputError(text);
  }
  throw cli::SetupError(text);
}

void print_warning(GstMessage* message) {
  GError* raw = nullptr;
  gst_message_parse_warning(message, &raw, nullptr);
  cli::warn(own(raw)->message);
}

}  // namespace

void start_gstreamer() {
  static std::once_flag started;
  std::call_once(started, [] {
    gst_init(nullptr, nullptr);
    GST_PLUGIN_STATIC_REGISTER(hdrcast);
  });
}

bool has_element(const char* factory) {
  start_gstreamer();
  return own(gst_element_factory_find(factory)) != nullptr;
}

Pipeline::Pipeline(const std::string& launch) {
  start_gstreamer();
  GError* raw = nullptr;
  GstElement* made =
      gst_parse_launch_full(launch.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &raw);
  const auto error = own(raw);
  if (!made) throw cli::SetupError(std::string("GStreamer cannot do this here: ") + error->message);
  pipeline_ = own(GST_ELEMENT(gst_object_ref_sink(made)));
}

Pipeline::~Pipeline() { gst_element_set_state(get(), GST_STATE_NULL); }

GstElement* Pipeline::element(const char* name) const {
  GstElement* found = gst_bin_get_by_name(GST_BIN(get()), name);
  if (found) gst_object_unref(found);  // The bin keeps its own reference.
  return found;
}

void Pipeline::play() {
  if (gst_element_set_state(get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE) return;
  poll();
  throw cli::SetupError("The GStreamer pipeline does not start");
}

bool Pipeline::poll(GstClockTime timeout) {
  constexpr auto wanted =
      static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_EOS);
  const auto bus = own(gst_element_get_bus(get()));
  while (!ended_) {
    const auto message = own(gst_bus_timed_pop_filtered(bus.get(), timeout, wanted));
    if (!message) break;
    if (message->type == GST_MESSAGE_ERROR) throw_error(message.get());
    if (message->type == GST_MESSAGE_WARNING) print_warning(message.get());
    ended_ = message->type == GST_MESSAGE_EOS;
  }
  return ended_;
}

common::Ptr<GstSample> Pipeline::pull(const char* sink) {
  GstAppSink* out = GST_APP_SINK(element(sink));
  while (true) {
    auto sample = own(gst_app_sink_try_pull_sample(out, 10 * GST_MSECOND));
    poll();
    if (sample || gst_app_sink_is_eos(out)) return sample;
  }
}

}  // namespace hdrcast::io
