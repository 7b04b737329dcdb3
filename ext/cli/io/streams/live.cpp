#include "cli/io/streams/live.h"

#include <gst/app/app.h>

#include <thread>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/pipeline.h"

namespace hdrcast::io {
namespace {

using common::own;

constexpr GstClockTime longest_wait = 50 * GST_MSECOND;
constexpr std::chrono::milliseconds longest_pause{500};
constexpr std::size_t scheme_size = std::string_view("udp://").size();

// A reader that falls behind loses packets, which then show as faults, and memory stays bounded.
constexpr const char* sink =
    " ! appsink name=out sync=false async=false max-buffers=8192 drop=true";

const char* source_for(const std::string& location) {
  if (location.starts_with("srt")) return "srtsrc name=in";
  if (location.starts_with("udp")) return "udpsrc name=in";
  return "udpsrc name=in caps=application/x-rtp,media=video,clock-rate=90000,encoding-name=MP2T"
         " ! rtpjitterbuffer latency=100 ! rtpmp2tdepay";
}

// With no port, GStreamer's sources would take one of their own. VLC writes an "@" before the host.
std::string uri_of(const Input& input) {
  std::string rest = input.location.substr(scheme_size);
  if (rest.starts_with('@')) rest.erase(0, 1);
  const std::string authority = rest.substr(0, rest.find_first_of("/?"));
  const std::size_t colon = authority.rfind(':');
  if (colon == std::string::npos ||
      !g_ascii_string_to_unsigned(&authority[colon + 1], 10, 1, 65535, nullptr, nullptr)) {
    throw cli::UsageError(public_name(input) + " needs a port from 1 to 65535, as in " +
                          input.location.substr(0, scheme_size) + "127.0.0.1:5000");
  }
  if (input.location.starts_with("srt")) return "srt://" + rest;
  return (colon == 0 ? "udp://0.0.0.0" : "udp://") + rest;
}

// The kernel's usual buffer holds a few milliseconds of UHD. Asking beyond its limit is a warning.
void widen_receive_buffer(GstElement* udp_source) {
  constexpr gint64 wanted = 8 << 20;
  gchar* text = nullptr;
  if (!g_file_get_contents("/proc/sys/net/core/rmem_max", &text, nullptr, nullptr)) return;
  const gint64 limit = g_ascii_strtoll(own(text).get(), nullptr, 10);
  g_object_set(udp_source, "buffer-size", static_cast<gint>(std::min(wanted, limit)), nullptr);
}

}  // namespace

std::string public_name(const Input& input) {
  return input.is_live() ? input.location.substr(0, input.location.find('?')) : input.location;
}

void require_file(const Input& input) {
  if (input.is_live())
    throw cli::UsageError(public_name(input) + " is live, and this takes a file");
}

LiveSource::LiveSource(const Input& input) : listen_for_(input.listen_for) {
  const std::string uri = uri_of(input);
  pipeline_ = std::make_unique<Pipeline>(std::string(source_for(input.location)) + sink);
  GstElement* source = pipeline_->element("in");
  if (uri.starts_with("udp")) widen_receive_buffer(source);
  if (!gst_uri_handler_set_uri(GST_URI_HANDLER(source), uri.c_str(), nullptr)) {
    throw cli::UsageError(public_name(input) + " is not a valid address");
  }
  // By default srtsrc waits for ever on a silent caller, and cannot be stopped meanwhile.
  constexpr gint poll_milliseconds = 100;
  if (uri.starts_with("srt")) g_object_set(source, "poll-timeout", poll_milliseconds, nullptr);
  pipeline_->play();
  start_ = Clock::now();
}

LiveSource::~LiveSource() = default;

LiveSource::News LiveSource::receive(const std::function<void(ByteView)>& take) {
  if (cli::stop_requested() || (listen_for_ && Clock::now() - start_ >= *listen_for_)) {
    return News::end;
  }
  GstAppSink* out = GST_APP_SINK(pipeline_->element("out"));
  if (const auto sample = own(gst_app_sink_try_pull_sample(out, longest_wait))) {
    take(common::MappedBuffer(gst_sample_get_buffer(sample.get())).bytes());
    last_data_ = Clock::now();
    has_received_ = true;
    return News::data;
  }
  if (gst_app_sink_is_eos(out)) {
    // An SRT sender has left, and may come back.
    std::this_thread::sleep_for(std::chrono::nanoseconds(longest_wait));
    gst_element_set_state(pipeline_->get(), GST_STATE_NULL);
    pipeline_->play();
  }
  pipeline_->poll();
  if (!last_data_ || Clock::now() - *last_data_ < longest_pause) return News::none;
  last_data_.reset();
  return News::silence;
}

double LiveSource::progress() const {
  if (!listen_for_) return 0;
  return std::min(std::chrono::duration<double>(Clock::now() - start_) / *listen_for_, 1.0);
}

}  // namespace hdrcast::io
