#include "cli/io/streams/live.h"

#include <fmt/core.h>
#include <gio/gio.h>
#include <gst/app/app.h>
#include <netdb.h>

#include <thread>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/pipeline.h"
#include "files/descriptor.h"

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

// The kernel's usual buffer holds a few milliseconds of UHD. Asking beyond its limit is a warning.
void widen_receive_buffer(GstElement* udp_source) {
  constexpr gint64 wanted = 8 << 20;
  gchar* text = nullptr;
  if (!g_file_get_contents("/proc/sys/net/core/rmem_max", &text, nullptr, nullptr)) return;
  const gint64 limit = g_ascii_strtoll(own(text).get(), nullptr, 10);
  g_object_set(udp_source, "buffer-size", static_cast<gint>(std::min(wanted, limit)), nullptr);
}

// Linux gives each unicast datagram to just one of the sockets that share a port.
void claim_port(GstElement* udp_source, const std::string& name) {
  gchar* host = nullptr;
  gint port = 0;
  g_object_get(udp_source, "address", &host, "port", &port, nullptr);
  const addrinfo wanted{.ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(own(host).get(), std::to_string(port).c_str(), &wanted, &found) != 0) return;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> list(found, freeaddrinfo);
  const std::unique_ptr<GSocketAddress, decltype(&g_object_unref)> place(
      g_socket_address_new_from_native(list->ai_addr, list->ai_addrlen), g_object_unref);
  if (g_inet_address_get_is_multicast(
          g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(place.get())))) {
    return;
  }
  g_object_set(udp_source, "reuse", FALSE, nullptr);
  // udpsrc would fail too, but with no word of the cause or the cure.
  const files::Descriptor trial(socket(list->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (bind(trial.get(), list->ai_addr, list->ai_addrlen) == 0 || errno != EADDRINUSE) return;
  throw cli::SetupError(
      fmt::format("Cannot listen on {}: port {} is in use, and a second listener would take the "
                  "feed from the first. Send a copy to another port, or use a multicast group",
                  name, port));
}

}  // namespace

void prepare_udp_source(GstElement* udp_source, const std::string& name) {
  widen_receive_buffer(udp_source);
  claim_port(udp_source, name);
}

std::string public_name(const Input& input) {
  return input.is_live() ? input.location.substr(0, input.location.find('?')) : input.location;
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

void require_file(const Input& input) {
  if (input.is_live())
    throw cli::UsageError(public_name(input) + " is live, and this takes a file");
}

LiveSource::LiveSource(const Input& input) : listen_for_(input.listen_for) {
  const std::string uri = uri_of(input);
  pipeline_ = std::make_unique<Pipeline>(std::string(source_for(input.location)) + sink);
  sink_ = pipeline_->element("out");
  GstElement* source = pipeline_->element("in");
  if (!gst_uri_handler_set_uri(GST_URI_HANDLER(source), uri.c_str(), nullptr)) {
    throw cli::UsageError(public_name(input) + " is not a valid address");
  }
  if (uri.starts_with("udp")) prepare_udp_source(source, public_name(input));
  // By default srtsrc waits for ever on a silent caller, and cannot be stopped meanwhile.
  constexpr gint poll_milliseconds = 100;
  if (uri.starts_with("srt")) g_object_set(source, "poll-timeout", poll_milliseconds, nullptr);
  pipeline_->play();
  start_ = Clock::now();
}

LiveSource::LiveSource(GstElement* tap) : sink_(tap) {}

LiveSource::~LiveSource() = default;

LiveSource::News LiveSource::receive(const std::function<void(ByteView)>& take) {
  if (is_closed_ || cli::stop_requested() ||
      (listen_for_ && Clock::now() - start_ >= *listen_for_)) {
    return News::end;
  }
  GstAppSink* out = GST_APP_SINK(sink_);
  if (const auto sample = own(gst_app_sink_try_pull_sample(out, longest_wait))) {
    take(common::MappedBuffer(gst_sample_get_buffer(sample.get())).bytes());
    last_data_ = Clock::now();
    has_received_ = true;
    return News::data;
  }
  if (gst_app_sink_is_eos(out)) {
    // An SRT sender has left, and may come back.
    std::this_thread::sleep_for(std::chrono::nanoseconds(longest_wait));
    if (!pipeline_) return News::none;
    gst_element_set_state(pipeline_->get(), GST_STATE_NULL);
    pipeline_->play();
  }
  if (pipeline_) pipeline_->poll();
  if (!last_data_ || Clock::now() - *last_data_ < longest_pause) return News::none;
  last_data_.reset();
  return News::silence;
}

double LiveSource::progress() const {
  if (!listen_for_) return 0;
  return std::min(std::chrono::duration<double>(Clock::now() - start_) / *listen_for_, 1.0);
}

}  // namespace hdrcast::io
