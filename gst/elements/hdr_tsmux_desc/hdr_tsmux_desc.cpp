// hdr-tsmux-desc: signals HDR and its dynamic metadata in the PMT, SDT and EIT of a transport
// stream, from any muxer, file or socket.
//
//   gst-launch-1.0 filesrc location=in.ts ! hdr-tsmux-desc service-name=News
//       ! filesink location=out.ts
#include "common/pad_element.h"
#include "containers/ts/rewriter.h"
#include "containers/ts/video.h"
#include "elements/elements.h"
#include "elements/hdr_tsmux_desc/outlet.h"
#include "elements/hdr_tsmux_desc/output_caps.h"
#include "elements/hdr_tsmux_desc/watchdog.h"

namespace hdrcast::elements {
namespace {

using common::own;
using common::Ptr;
using ts::Settings;
using Clock = std::chrono::steady_clock;

// After so long, the end of a live section or datagram is not waited for.
constexpr std::chrono::seconds longest_pause{1};

std::optional<ts::Time> arrival_of(GstBuffer* buffer) {
  const GstClockTime time = GST_BUFFER_DTS_OR_PTS(buffer);
  return time <= G_MAXINT64 ? std::optional(ts::Time(time)) : std::nullopt;
}

// NOLINTNEXTLINE(misc-multiple-inheritance): the observer has no state.
class HdrTsmuxDesc final : public common::PadElement, private ts::Observer {
 public:
  static constexpr common::Description description{
      "hdr-tsmux-desc", "GstHdrTsmuxDesc", "HDR signalling for transport streams",
      "Filter/Metadata/Video",
      "Adds the descriptors for HDR and its dynamic metadata to the PMT, SDT and EIT"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    common::add_pad_templates(klass, tsmux_desc::transport_caps);
    common::PropertyTable table(properties, &HdrTsmuxDesc::settings_);
    table.add({"formats", "Formats", "The formats to signal for all video (none: detect them)"},
              &Settings::formats);
    table.add({"probe-time", "Probe time",
               "The longest that the start is held back to get the first tables right, in ns"},
              &Settings::probe_time);
    table.add({"make-sdt", "Make SDT", "Make an SDT if the input has none"}, &Settings::make_sdt);
    table.add({"service-name", "Service name", "The name in the SDT (empty: keep the input's)"},
              &Settings::service_name);
    table.add(
        {"provider-name", "Provider name", "The provider in the SDT (empty: keep the input's)"},
        &Settings::provider_name);
    table.add({"original-network-id", "Original network ID", "For an SDT that is made here"},
              &Settings::original_network_id, G_MAXUINT16);
  }

  explicit HdrTsmuxDesc(GstElement* element) : PadElement(element) {
    proxy_caps();
    gst_pad_set_activatemode_function(
        sink_pad(), +[](GstPad*, GstObject* self, GstPadMode mode, gboolean active) -> gboolean {
          if (!active) common::impl_of<HdrTsmuxDesc>(self).stop_watchdog();
          return !active || mode == GST_PAD_MODE_PUSH;
        });
  }

  void start() override {
    PadElement::start();
    state_ = std::make_unique<State>(static_cast<Observer&>(*this));
    start_run();
  }

 private:
  struct State {
    explicit State(ts::Observer& observer) : editor(observer) {}

    ts::TableEditor editor;
    std::unique_ptr<ts::Rewriter> rewriter;
    std::unique_ptr<tsmux_desc::Outlet> outlet;
    Ptr<GstCaps> input_caps;
    std::size_t packet_size = 0;
    bool caps_are_stale = true;
    bool has_input = false;  // In this run.
    bool live = false;
    bool had_input_lately = false;  // Since the watchdog last looked.
    Clock::time_point waits_since;
    GstFlowReturn flow = GST_FLOW_OK;
  };

  // For bytes that do not follow on from those before.
  void start_run() {
    state_->has_input = false;
    state_->rewriter = std::make_unique<ts::Rewriter>(ts::make_unit_reader, state_->editor,
                                                      static_cast<Observer&>(*this));
    state_->outlet = std::make_unique<tsmux_desc::Outlet>(
        tsmux_desc::Outlet::Targets{std::bind_front(&HdrTsmuxDesc::send_buffer, this),
                                    std::bind_front(&HdrTsmuxDesc::send_event, this)});
  }

  GstFlowReturn chain(Ptr<GstBuffer> buffer) override {
    if (!std::exchange(state_->has_input, true)) start_input();
    state_->had_input_lately = true;
    state_->flow = GST_FLOW_OK;
    state_->outlet->note(buffer.get());
    state_->rewriter->configure(settings_.copy());
    state_->rewriter->push(common::MappedBuffer(buffer.get()).bytes(), arrival_of(buffer.get()));
    settle();
    return state_->flow;
  }

  void start_input() {
    state_->live = upstream_is_live();
    HDRCAST_LOG(*this, INFO, "the input is %s",
                state_->live ? "live, so the start waits only until every video is known"
                             : "not live, so the start waits for all of probe-time");
    state_->rewriter->set_live(state_->live);
    state_->waits_since = Clock::now();
    if (watchdog_.joinable()) return;
    watchdog_ = tsmux_desc::start_watchdog(sink_pad(), [this] {
      common::guarded(element(), false, [this] { return let_go_if_stalled(); });
    });
  }

  void stop_watchdog() {
    GST_PAD_STREAM_LOCK(sink_pad());
    watchdog_ = {};
    GST_PAD_STREAM_UNLOCK(sink_pad());
  }

  // Stream time stands still with the input. A file stalls too, behind a tee whose other branch
  // waits for ours to preroll.
  bool let_go_if_stalled() {
    const bool probing = state_->rewriter->is_probing();
    if (!state_->has_input || (!probing && !state_->live)) return false;
    // A live probe is timed from its start, and all else from the last input.
    const auto now = Clock::now();
    if (std::exchange(state_->had_input_lately, false) && !(probing && state_->live)) {
      state_->waits_since = now;
    }
    const ts::Time limit = probing ? settings_.copy().probe_time : ts::Time(longest_pause);
    if (now - state_->waits_since < limit) return false;
    if (probing) HDRCAST_LOG(*this, DEBUG, "the input has stalled, so the probe ends");
    state_->rewriter->hurry();
    settle();
    if (!probing) state_->outlet->send_buffer();
    return true;
  }

  void settle() {
    if (state_->outlet->crowded()) state_->rewriter->hurry();
    // The first events wait for the first packet, which the caps depend on.
    if (state_->packet_size > 0 || state_->outlet->crowded()) {
      state_->outlet->settle(state_->rewriter->settled_offset());
    }
  }

  bool handle_event(Ptr<GstEvent> event) override {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (!GST_EVENT_IS_SERIALIZED(event.get())) return forward(std::move(event));
    if (type == GST_EVENT_FLUSH_STOP) {
      auto held = state_->outlet->take_events();
      start_run();
      for (Ptr<GstEvent>& old : held) {
        if (common::outlasts_flush(old)) state_->outlet->hold(std::move(old));
      }
      return forward(std::move(event));
    }
    if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE) {
      state_->flow = GST_FLOW_OK;
      state_->rewriter->finish();
      state_->outlet->finish();
      if (state_->has_input && state_->packet_size == 0) {
        refuse(
            "The input has no transport packets of 188, 192 or 204 bytes. Put a muxer such as "
            "mpegtsmux "
            "before this element.");
      }
      start_run();
      report_last_flow(state_->flow);
      return forward(std::move(event));
    }
    state_->outlet->hold(std::move(event));
    settle();
    return true;
  }

  void send_event(Ptr<GstEvent> event) {
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_CAPS) {
      state_->input_caps = own(gst_caps_ref(common::caps_in(event.get())));
      state_->caps_are_stale = true;
      return;
    }
    // mpegtsmux passes on a demuxer's stream collection before its own stream-start.
    const bool started =
        own(gst_pad_get_sticky_event(source_pad(), GST_EVENT_STREAM_START, 0)) != nullptr;
    if (started && GST_EVENT_TYPE(event.get()) != GST_EVENT_STREAM_START) update_caps();
    forward(std::move(event));
  }

  // A refusal of the caps shows in the result of the next push.
  void update_caps() {
    if (!std::exchange(state_->caps_are_stale, false)) return;
    const auto caps =
        tsmux_desc::output_caps(state_->input_caps.get(), state_->packet_size, state_->editor);
    HDRCAST_LOG(*this, LOG, "output caps %" GST_PTR_FORMAT, caps.get());
    push_caps(caps.get());
  }

  void send_buffer(Ptr<GstBuffer> buffer) {
    if (state_->flow != GST_FLOW_OK) return;
    update_caps();
    state_->flow = push(std::move(buffer));
  }

  void emit(const ts::PlacedPacket& slot) override {
    ++packets_;
    if (std::exchange(state_->packet_size, slot.size()) != slot.size()) {
      state_->caps_are_stale = true;
    }
    state_->outlet->add(slot);
  }

  void count(ts::Event event) override {
    if (event == ts::Event::section_damaged) {
      count_fault();
    } else {
      ++events_.at(static_cast<std::size_t>(event));
    }
    if (event == ts::Event::packet_inserted) {
      notice(
          "The stream has no null packets to spare, so table packets are inserted and it grows a "
          "little. For a constant rate, give the muxer a bitrate with room to spare.");
    }
    if (event == ts::Event::section_rewritten && state_->input_caps) state_->caps_are_stale = true;
  }

  void warn(const std::string& text) override { notice(text); }

  void note(const ts::Multiplex& multiplex) override {
    if (!logs(GST_LEVEL_DEBUG)) return;
    for (const auto& [number, programme] : multiplex.programmes) {
      for (const ts::Video& video : programme.videos) {
        const auto colour = video.findings.colour.value_or(metadata::ColourCodes{});
        HDRCAST_LOG(*this, DEBUG, "programme %d, PID %d: primaries %d, transfer %d, formats [%s]",
                    number, video.pid, colour.primaries, colour.transfer,
                    metadata::names_of(video.findings.formats).c_str());
      }
    }
  }

  common::Shared<Settings> settings_;
  std::unique_ptr<State> state_;
  Counter packets_{*this, "packets"};
  // In the order of ts::Event.
  std::array<Counter, 4> events_{{{*this, "sections-rewritten"},
                                  {*this, "nulls-replaced"},
                                  {*this, "packets-inserted"},
                                  {*this, "sync-losses"}}};
  std::jthread watchdog_;  // Guarded by the stream lock.
};

}  // namespace

bool register_hdr_tsmux_desc(GstPlugin* plugin) {
  return common::GObjectType<HdrTsmuxDesc>::register_in(plugin);
}

}  // namespace hdrcast::elements
