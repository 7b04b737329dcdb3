#include "cli/relay/destination.h"

#include <ranges>

#include "cli/errors.h"
#include "cli/io/streams/live.h"

namespace hdrcast::relay {

Destination::Destination(std::string location, bool input_is_live)
    : location_(std::move(location)),
      input_is_live_(input_is_live),
      is_network_(io::Input{.location = location_}.is_live()) {
  if (!is_network_ && location_.find("://") != std::string::npos) {
    throw cli::UsageError("An output is a udp://, rtp:// or srt:// address, a file, or -");
  }
  if (!is_network_ && !input_is_live && location_ != "-") file_.emplace(location_);
}

// A live stream has its pace already. A file goes to the network at the pace of its PCR.
std::string Destination::launch(const std::string& name) const {
  std::string sink = location_ == "-" ? "fdsink" : "filesink";
  if (is_network_)
    sink = location_.starts_with("srt") ? "srtsink wait-for-connection=false" : "udpsink";
  if (is_network_ && location_.starts_with("rtp")) sink = "rtpmp2tpay ! " + sink;
  const bool paces = is_network_ && !input_is_live_;
  return sink + (paces ? " sync=true" : " sync=false async=false") + " name=" + name;
}

void Destination::configure(GstElement* sink) const {
  if (!is_network_) {
    if (location_ == "-") return;
    g_object_set(sink, "location", (file_ ? file_->working_path() : location_).c_str(), "append",
                 gboolean{!file_}, nullptr);
    return;
  }
  const io::Input address{.location = location_};
  if (!gst_uri_handler_set_uri(GST_URI_HANDLER(sink), io::uri_of(address).c_str(), nullptr)) {
    throw cli::UsageError(io::public_name(address) + " is not a valid address");
  }
  if (!location_.starts_with("srt")) configure_udp(sink);
}

void Destination::configure_udp(GstElement* sink) const {
  // A sender has no need to be in its group.
  g_object_set(sink, "auto-multicast", FALSE, nullptr);
  const std::size_t mark = location_.find('?');
  if (mark == std::string::npos) return;
  for (const auto part : std::views::split(std::string_view(location_).substr(mark + 1), '&')) {
    const std::string option(part.begin(), part.end());
    const std::string value = option.substr(option.find('=') + 1);
    guint64 hops = 0;
    if (option.starts_with("ttl=") &&
        g_ascii_string_to_unsigned(value.c_str(), 10, 1, 255, &hops, nullptr)) {
      g_object_set(sink, "ttl", static_cast<gint>(hops), "ttl-mc", static_cast<gint>(hops),
                   nullptr);
    } else if (option.starts_with("multicast-iface=")) {
      g_object_set(sink, "multicast-iface", value.c_str(), "auto-multicast", TRUE, nullptr);
    } else {
      throw cli::UsageError(location_.substr(0, mark) + " takes the options ttl=1 to 255 and " +
                            "multicast-iface=NAME, and not '" + option + "'");
    }
  }
}

void Destination::commit() {
  if (file_) file_->commit();
}

}  // namespace hdrcast::relay
