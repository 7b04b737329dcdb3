// hdr-ts-relay: adds dynamic HDR metadata to the services of a transport stream, and touches
// nothing else.
//
//   gst-launch-1.0 udpsrc port=5000 ! hdr-ts-relay formats=hdr-vivid ! udpsink port=5002
#include <thread>

#include "common/pad_element.h"
#include "containers/ts/relay/relay.h"
#include "elements/elements.h"
#include "elements/hdr_ts_relay/threaded_worker.h"
#include "elements/hdr_ts_relay/workshop.h"

namespace hdrcast::elements {
namespace {

using common::own;
using common::Ptr;
using ts::Time;
using ts::relay::Tally;
using ts_relay::Settings;
using ts_relay::steady_now;

constexpr const char* transport_caps = "video/mpegts, systemstream = (boolean) true";
// As many as a datagram holds. Live, a buffer waits no longer than this to be filled.
constexpr std::size_t packets_in_a_buffer = 7;
constexpr std::chrono::milliseconds longest_filling{20};
// The sender wakes no more often, whatever the rate.
constexpr std::chrono::milliseconds shortest_sleep{1};

class HdrTsRelay final : public common::PadElement, private ts::relay::Host {
 public:
  static constexpr common::Description description{
      "hdr-ts-relay", "GstHdrTsRelay", "HDR relay for transport streams", "Filter/Metadata/Video",
      "Adds dynamic HDR metadata to the services of a transport stream, and keeps all else"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    common::add_pad_templates(klass, transport_caps);
    common::PropertyTable table(properties, &HdrTsRelay::settings_);
    table.add(
        {"formats", "Formats", "What to make: those of hdr-analyze, or sl-hdr1 with new video"},
        &Settings::formats);
    table.add({"strip", "Strip", "Formats to remove"}, &Settings::strip);
    table.add({"from", "From", "A format of the input to translate, in place of an analysis"},
              &Settings::from);
    table.add(
        {"program", "Programmes",
         "The numbers of the services to change, as in 1,2 (empty: all that can take the formats)"},
        &Settings::program);
    table.add({"encoder", "Encoder",
               "A launch fragment that encodes the video anew (empty: none, or x265 for sl-hdr1)"},
              &Settings::encoder);
    table.add({"tuning", "Tuning", "Properties for hdr-analyze or slhdr-pre, as in a launch line"},
              &Settings::tuning);
    table.add({"latency", "Latency", "The delay of a live stream, in ns (0: choose it)"},
              &Settings::latency);
  }

  explicit HdrTsRelay(GstElement* element) : PadElement(element) {
    gst_pad_use_fixed_caps(source_pad());
    // The source pad stops first, so nothing keeps the sender from ending.
    gst_pad_set_activatemode_function(
        sink_pad(), +[](GstPad*, GstObject* self, GstPadMode mode, gboolean active) -> gboolean {
          if (!active) common::impl_of<HdrTsRelay>(self).end_run();
          return !active || mode == GST_PAD_MODE_PUSH;
        });
  }

 private:
  struct Datagram {
    Bytes bytes;
    std::size_t packets = 0;
    Time time{};
  };

  // From the first buffer to the end, or to a flush.
  struct Run {
    Run(ts_relay::Recipe chosen, Host& host)
        : recipe(std::move(chosen)), relay(recipe.plan(), host) {}

    ts_relay::Recipe recipe;
    ts::relay::Relay relay;
    Datagram filling;
    std::vector<Datagram> filled;
    bool ended = false;
    bool sender_is_idle = false;
    GstFlowReturn flow = GST_FLOW_OK;
    std::size_t packet_size = 0;  // In the caps. Only whoever pushes uses it.
  };

  bool answer(GstPad* pad, GstQuery* query) const override {
    if (GST_QUERY_TYPE(query) != GST_QUERY_SEEKING) return PadElement::answer(pad, query);
    common::deny_seeking(query);
    return true;
  }

  bool start_run() {
    try {
      run_ = std::make_unique<Run>(ts_relay::Recipe(settings_.copy(), upstream_is_live()),
                                   static_cast<Host&>(*this));
    } catch (const std::invalid_argument& error) {
      GST_ELEMENT_ERROR(element(), LIBRARY, SETTINGS, ("%s", error.what()), (nullptr));
      return false;
    }
    const ts::relay::Plan& plan = run_->recipe.plan();
    HDRCAST_LOG(*this, INFO, "makes [%s] %s encoding, and strips [%s], for %s",
                metadata::names_of(plan.formats).c_str(), plan.encoding ? "by" : "without",
                metadata::names_of(plan.strip).c_str(), plan.live ? "a live stream" : "a file");
    if (plan.live) {
      sender_ = std::jthread([this](const std::stop_token& stop) {
        if (common::guarded(element(), false, [&] { return send_when_due(stop); })) return;
        const std::scoped_lock lock(mutex_);
        run_->flow = GST_FLOW_ERROR;
        has_room_.notify_one();
      });
    }
    return true;
  }

  void end_run() {
    GST_PAD_STREAM_LOCK(sink_pad());
    sender_ = {};
    run_.reset();
    GST_PAD_STREAM_UNLOCK(sink_pad());
  }

  GstFlowReturn chain(Ptr<GstBuffer> buffer) override {
    const Time arrival = steady_now();
    if (!run_ && !start_run()) return GST_FLOW_ERROR;
    std::unique_lock lock(mutex_);
    if (run_->flow != GST_FLOW_OK) return run_->flow;
    run_->relay.push(common::MappedBuffer(buffer.get()).bytes(), arrival);
    if (!run_->recipe.plan().live) return send_filled(lock);
    delay_.raise_to(std::chrono::duration<double>(run_->relay.delay()).count());
    if (run_->sender_is_idle || run_->relay.is_full()) wake_sender();
    has_room_.wait(lock, [this] { return !run_->relay.is_full() || run_->flow != GST_FLOW_OK; });
    return run_->flow;
  }

  bool handle_event(Ptr<GstEvent> event) override {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (type == GST_EVENT_FLUSH_STOP) end_run();
    if (type == GST_EVENT_EOS && run_) finish();
    // The output has caps and times of its own, and nothing else may come before them.
    const bool describes_input =
        GST_EVENT_IS_STICKY(event.get()) && type != GST_EVENT_STREAM_START && type != GST_EVENT_EOS;
    return describes_input || type == GST_EVENT_GAP || forward(std::move(event));
  }

  // A live stream drains at its own pace.
  void finish() {
    std::unique_lock lock(mutex_);
    run_->relay.end();
    run_->ended = true;
    if (sender_.joinable()) {
      wake_sender();
      lock.unlock();
      sender_.join();
      lock.lock();
    }
    close_datagram();
    report_last_flow(send_filled(lock));
    if (run_->packet_size == 0 && run_->flow == GST_FLOW_OK && !run_->recipe.plan().live) {
      refuse("The input has no transport packets of 188, 192 or 204 bytes.");
    }
    lock.unlock();
    end_run();
  }

  void wake_sender() {
    run_->sender_is_idle = false;
    is_woken_ = true;
    has_news_.notify_one();
  }

  bool send_when_due(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!stop.stop_requested() && !GST_PAD_IS_FLUSHING(source_pad())) {
      const Time now = steady_now();
      is_woken_ = false;
      std::optional<Time> next = run_->relay.release(now);
      if (run_->filling.packets > 0) {
        const Time limit = run_->filling.time + longest_filling;
        if (limit <= now) close_datagram();
        if (limit > now) next = std::min(next.value_or(limit), limit);
      }
      const bool is_over = run_->ended && !next;
      // A packet that comes now is due one delay from now, which may be before `next`.
      run_->sender_is_idle = next.value_or(Time::max()) > now + run_->relay.delay();
      has_room_.notify_one();
      if (send_filled(lock) != GST_FLOW_OK || is_over) break;
      const Time wake = std::max(next.value_or(now + std::chrono::hours(1)), now + shortest_sleep);
      has_news_.wait_until(lock, stop, std::chrono::steady_clock::time_point(wake),
                           [this] { return is_woken_; });
    }
    if (GST_PAD_IS_FLUSHING(source_pad())) run_->flow = GST_FLOW_FLUSHING;
    has_room_.notify_one();
    return true;
  }

  GstFlowReturn send_filled(std::unique_lock<std::mutex>& lock) {
    const std::vector<Datagram> datagrams = std::exchange(run_->filled, {});
    GstFlowReturn flow = run_->flow;
    lock.unlock();
    for (const Datagram& datagram : datagrams) {
      if (flow == GST_FLOW_OK) flow = send(datagram);
    }
    lock.lock();
    return run_->flow = flow;
  }

  GstFlowReturn send(const Datagram& datagram) {
    const std::size_t size = datagram.bytes.size() / datagram.packets;
    if (const std::size_t before = std::exchange(run_->packet_size, size); before != size) {
      const auto caps = own(gst_caps_from_string(transport_caps));
      gst_caps_set_simple(caps.get(), "packetsize", G_TYPE_INT, static_cast<gint>(size), nullptr);
      push_caps(caps.get());
      GstSegment segment;
      gst_segment_init(&segment, GST_FORMAT_TIME);
      if (before == 0) gst_pad_push_event(source_pad(), gst_event_new_segment(&segment));
    }
    auto buffer = own(gst_buffer_new_memdup(datagram.bytes.data(), datagram.bytes.size()));
    const Time time = datagram.time + (run_->recipe.plan().live ? clock_offset() : Time{});
    GST_BUFFER_PTS(buffer.get()) = std::max<std::int64_t>(time.count(), 0);
    packets_ += datagram.packets;
    return push(std::move(buffer));
  }

  // Live packets are stamped with when they are due, so the delay is no latency for a sink to add.
  [[nodiscard]] Time clock_offset() const {
    const GstClockTime running = gst_element_get_current_running_time(element());
    return Time(GST_CLOCK_TIME_IS_VALID(running) ? running : 0) - steady_now();
  }

  void close_datagram() {
    if (run_->filling.packets > 0) run_->filled.push_back(std::exchange(run_->filling, {}));
  }

  std::unique_ptr<ts::relay::Worker> make_worker() override {
    HDRCAST_LOG(*this, DEBUG, "a service gets a decoder");
    return make_threaded_worker(run_->recipe);
  }

  void emit(const ts::PlacedPacket& slot) override {
    Datagram& datagram = run_->filling;
    if (datagram.bytes.size() != datagram.packets * slot.size()) close_datagram();
    if (datagram.packets++ == 0) {
      datagram.time = slot.time;
      datagram.bytes.reserve(packets_in_a_buffer * slot.size());
    }
    slot.append_to(datagram.bytes);
    if (datagram.packets == packets_in_a_buffer) close_datagram();
  }

  void count(Tally tally) override {
    if (tally == Tally::fault) {
      count_fault();
    } else {
      ++tallies_.at(static_cast<std::size_t>(tally));
    }
  }

  void warn(const std::string& text) override { notice(text); }

  common::Shared<Settings> settings_;
  Counter packets_{*this, "packets"};
  // In the order of Tally.
  std::array<Counter, 8> tallies_{{{*this, "pictures"},
                                   {*this, "described"},
                                   {*this, "held"},
                                   {*this, "missed"},
                                   {*this, "no-room"},
                                   {*this, "encoded"},
                                   {*this, "dropped"},
                                   {*this, "packets-inserted"}}};
  Maximum delay_{*this, "delay"};

  std::mutex mutex_;  // For what the run holds. The stream lock is for the run itself.
  std::condition_variable_any has_news_;
  std::condition_variable has_room_;
  bool is_woken_ = false;
  std::unique_ptr<Run> run_;
  std::jthread sender_;
};

}  // namespace

bool register_hdr_ts_relay(GstPlugin* plugin) {
  return common::GObjectType<HdrTsRelay>::register_in(plugin);
}

}  // namespace hdrcast::elements
