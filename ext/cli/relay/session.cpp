#include "cli/relay/session.h"

#include <fcntl.h>
#include <gst/app/app.h>

#include <algorithm>
#include <filesystem>
#include <regex>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/tracks.h"

namespace hdrcast::relay {
namespace {

constexpr GstClockTime poll_time = 50 * GST_MSECOND;

bool is_pipe(const std::string& location) {
  std::error_code ignored;
  return location == "-" || std::filesystem::is_fifo(location, ignored);
}

// Where datagrams to or from a location are. Empty if it is no UDP or RTP address.
std::string socket_of(const std::string& location) {
  if (!location.starts_with("udp://") && !location.starts_with("rtp://")) return {};
  const std::string uri = io::uri_of({.location = location});
  return std::regex_replace(uri.substr(0, uri.find_first_of("/?", sizeof "udp://")),
                            std::regex(R"(//(localhost|0\.0\.0\.0):)"), "//127.0.0.1:");
}

std::string sink_name(std::size_t index) { return "output" + std::to_string(index + 1); }

}  // namespace

Session::Session(io::Input input, const std::vector<std::string>& outputs, bool with_tap)
    : input_(std::move(input)), is_file_(!input_.is_live() && !is_pipe(input_.location)) {
  // For the command's own words on a file that cannot be read.
  if (is_file_ && files::InputFile(input_.location).size() == 0) {
    throw cli::InputError(input_.location + " is empty");
  }
  // Likewise for a service that it lacks. On air, one may still come.
  for (const std::int64_t id : is_file_ ? input_.programmes : std::vector<std::int64_t>{}) {
    io::open(io::with_track(input_, 0, static_cast<std::uint16_t>(id)));
  }
  for (const std::string& output : outputs) {
    if (const std::string socket = socket_of(output);
        !socket.empty() && socket == socket_of(input_.location)) {
      throw cli::UsageError(output + " is the input too, so the relay would feed itself");
    }
    destinations_.emplace_back(output, input_.is_live());
  }
  pipeline_ = std::make_unique<io::Pipeline>(launch(with_tap));
  if (is_file_) {
    g_object_set(pipeline_->element("input"), "location", input_.location.c_str(), nullptr);
  } else if (!input_.is_live() && input_.location != "-") {
    // Unlike filesrc, fdsrc can be stopped while a pipe is silent.
    pipe_ = files::Descriptor(open(input_.location.c_str(), O_RDONLY | O_CLOEXEC));
    if (pipe_.get() < 0)
      throw cli::InputError("Cannot read " + input_.location + ": " + g_strerror(errno));
    g_object_set(pipeline_->element("input"), "fd", pipe_.get(), nullptr);
  }
  for (std::size_t index = 0; index < destinations_.size(); ++index) {
    destinations_[index].configure(pipeline_->element(sink_name(index).c_str()));
  }
}

std::string Session::launch(bool with_tap) const {
  // Whole packets of either size, so that a stop cuts none.
  std::string line = is_file_ ? "filesrc blocksize=63168" : "fdsrc blocksize=65536";
  if (input_.is_live()) line = "appsrc is-live=true max-bytes=33554432 leaky-type=downstream";
  line += " name=input ! hdr-ts-relay name=relay ! ";
  if (destinations_.size() == 1 && !with_tap)
    return line + destinations_.front().launch(sink_name(0));
  // Live, a destination that stalls loses packets, and holds up no other.
  const std::string queue =
      std::string("queue max-size-buffers=0 max-size-time=0 max-size-bytes=67108864") +
      (input_.is_live() ? " leaky=downstream" : "");
  line += "tee name=copies";
  if (with_tap)
    line +=
        " copies. ! appsink name=tap sync=false async=false max-buffers=8192 drop=true "
        "wait-on-eos=false";
  for (std::size_t index = 0; index < destinations_.size(); ++index) {
    line += " copies. ! " + queue + " ! " + destinations_[index].launch(sink_name(index));
  }
  return line;
}

void Session::run() {
  // A log that no one reads must not hold up the feed.
  if (input_.is_live()) cli::write_in_background();
  if (!is_file_ || std::ranges::any_of(destinations_, &Destination::is_network)) {
    cli::catch_stop_signals();
  }
  pipeline_->play();
  if (input_.is_live()) feed();
  for (bool asked = input_.is_live(); !pipeline_->poll(poll_time);) {
    if (cli::stop_requested() && !std::exchange(asked, true)) {
      gst_element_send_event(pipeline_->element("input"), gst_event_new_eos());
    }
  }
  if (is_file_ && cli::stop_requested()) return;
  std::ranges::for_each(destinations_, &Destination::commit);
}

void Session::feed() {
  GstAppSrc* inlet = GST_APP_SRC(pipeline_->element("input"));
  const auto push = [&](ByteView bytes) {
    if (!bytes.empty())
      gst_app_src_push_buffer(inlet, gst_buffer_new_memdup(bytes.data(), bytes.size()));
  };
  // With its first buffer the element tries its settings, which should not wait for the feed.
  gst_app_src_push_buffer(inlet, gst_buffer_new());
  io::LiveSource source(input_);
  while (source.receive(push) != io::LiveSource::News::end) pipeline_->poll();
  gst_app_src_end_of_stream(inlet);
}

Figures Session::figures() const {
  GstStructure* raw = nullptr;
  g_object_get(element(), "stats", &raw, nullptr);
  const auto stats = common::own(raw);
  Figures figures;
  for (gint index = 0; index < gst_structure_n_fields(stats.get()); ++index) {
    const char* name = gst_structure_nth_field_name(stats.get(), index);
    const GValue* value = gst_structure_get_value(stats.get(), name);
    figures[name] = G_VALUE_HOLDS_DOUBLE(value) ? g_value_get_double(value)
                                                : static_cast<double>(g_value_get_uint64(value));
  }
  return figures;
}

}  // namespace hdrcast::relay
