// hdr-json-load: gives each picture the dynamic metadata of its line in a JSON Lines file. Lines go
// by display order, so coded pictures wait until their place is known.
//
//   gst-launch-1.0 filesrc location=in.hevc ! h265parse ! hdr-json-load location=a.jsonl
//       ! sei-insert ! filesink location=out.hevc
#include <algorithm>

#include "hdrmeta/content.h"
#include "hdrmeta/stock_meta.h"
#include "json/elements/frame_finder.h"
#include "json/elements/json_filter.h"
#include "json/elements/meta_maker.h"
#include "json/playlist.h"

namespace hdrcast::json {
namespace {

using common::own;
using common::Ptr;

// Far more than any legal stream needs.
constexpr std::size_t most_queued = 256;

class Load final : public JsonFilter {
 public:
  static constexpr common::Description description{
      "hdr-json-load", "GstHdrJsonLoad", "Dynamic HDR metadata from JSON", "Filter/Video/Metadata",
      "Attaches the dynamic HDR metadata of a JSON Lines file to raw or coded video"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    JsonFilter::init_class(
        klass, properties,
        "JSON Lines, or a file of hdr10plus_tool or dovi_tool. Read at the start");
  }

  explicit Load(GstElement* element) : JsonFilter(element) {
    gst_pad_set_event_function(
        source_pad(), +[](GstPad* pad, GstObject* self, GstEvent* event) {
          common::impl_of<Load>(self).note_upstream_event(event);
          return gst_pad_event_default(pad, self, event);
        });
  }

  void start() override {
    JsonFilter::start();
    state_ = {};
    latency_ = 0;
    was_late_ = false;
    state_.playlist = std::make_unique<Playlist>(location(), 0,
                                                 [this](const std::string& text) { notice(text); });
    HDRCAST_LOG(*this, INFO, "%s has %" G_GINT64_FORMAT " frames, and replaces [%s]",
                location().c_str(), state_.playlist->end(),
                metadata::names_of(state_.playlist->formats()).c_str());
    state_.finder = FrameFinder(state_.playlist->times());
    gst_segment_init(&state_.play.segment, GST_FORMAT_TIME);
  }

 private:
  // A buffer, or an event that must keep its place among the buffers.
  struct Queued {
    Ptr<GstEvent> event;
    Ptr<GstBuffer> buffer;
    std::shared_ptr<Picture> picture;
    FrameFinder::Play play;
    std::optional<MetaMaker::Draft> draft;
    std::shared_ptr<MetaMaker> maker;
  };

  struct State {
    std::unique_ptr<Playlist> playlist;
    std::shared_ptr<MetaMaker> maker;
    std::optional<codecs::Id> codec;  // The maker's.
    std::deque<Queued> queue;
    FrameFinder finder;
    FrameFinder::Play play;
    bool awaits_seek = false;  // The next segment is that of a seek.
  };

  GstFlowReturn take(Ptr<GstBuffer> buffer) override {
    if (!state_.maker || state_.codec != order().codec()) {
      state_.codec = order().codec();
      state_.maker = std::make_shared<MetaMaker>(state_.codec, state_.playlist->formats());
    }
    auto picture = order().add(buffer.get());
    const Duration duration = picture->duration;
    const FrameFinder::Play play = current_play();
    state_.queue.push_back({.buffer = std::move(buffer),
                            .picture = std::move(picture),
                            .play = play,
                            .maker = state_.maker});
    const GstFlowReturn flow = release();
    announce_latency(duration);
    return flow;
  }

  bool handle_serialized(Ptr<GstEvent> event) override {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (type == GST_EVENT_FLUSH_STOP) return flush(std::move(event));
    if (type == GST_EVENT_SEGMENT) follow_segment(event.get());
    if (type == GST_EVENT_SEGMENT_DONE) state_.awaits_seek = true;
    // No chain call is left to hand a failure upstream.
    if (const GstFlowReturn flow = release(); flow == GST_FLOW_NOT_NEGOTIATED) {
      refuse("Downstream does not accept the caps of the input.");
    }
    if (const auto length = state_.finder.next(); length && type == GST_EVENT_EOS) {
      if (const auto warning = state_.playlist->length_warning(*length)) notice(*warning);
    }
    if (state_.queue.empty()) return forward(std::move(event));
    state_.queue.push_back({.event = std::move(event)});
    return true;
  }

  void stop() override { state_ = {}; }

  [[nodiscard]] GstClockTime latency() const override { return latency_; }

  bool flush(Ptr<GstEvent> flush_stop) {
    state_.maker.reset();
    state_.awaits_seek = true;
    const bool sent = forward(std::move(flush_stop));
    for (Queued& queued : std::exchange(state_.queue, {})) {
      if (queued.event && common::outlasts_flush(queued.event)) forward(std::move(queued.event));
    }
    return sent;
  }

  GstFlowReturn release() {
    if (state_.queue.size() > most_queued) order().drain();
    for (const auto& picture : order().take_settled()) {
      const auto queued = std::ranges::find(state_.queue, picture, &Queued::picture);
      if (queued != state_.queue.end())
        queued->draft = queued->maker->draft(*picture, entries_for(*queued));
    }
    GstFlowReturn flow = GST_FLOW_OK;
    while (!state_.queue.empty()) {
      Queued& first = state_.queue.front();
      if (first.buffer && first.picture->shown && !first.draft) break;
      if (first.event) {
        forward(std::move(first.event));
      } else if (flow == GST_FLOW_OK) {
        flow = push(with_meta(first));
      }
      state_.queue.pop_front();
    }
    return flow;
  }

  Ptr<GstBuffer> with_meta(Queued& queued) const {
    auto buffer = own(gst_buffer_make_writable(queued.buffer.release()));
    metadata::PictureMetadata& metadata = meta::edit(buffer.get());
    if (queued.draft) {
      metadata = queued.maker->finish(*queued.picture, std::move(*queued.draft));
    } else {
      metadata = queued.picture->metadata;
      metadata.remove(state_.playlist->formats());
    }
    meta::drop_stock_meta(buffer.get(), state_.playlist->formats());
    return buffer;
  }

  const Entries* entries_for(const Queued& queued) {
    const auto due = state_.finder.next();
    const std::uint64_t frame = state_.finder.find(*queued.picture, queued.play);
    if (due && frame != due) {
      HDRCAST_LOG(*this, DEBUG, "play goes on at frame %" G_GUINT64_FORMAT, frame);
    }
    ++pictures_;
    if (std::cmp_greater_equal(frame, state_.playlist->end())) ++held_;
    const Entries* entries = state_.playlist->at(frame);
    if (entries) log_picture(frame, *entries);
    return entries;
  }

  // Any other new segment, as of concat or an edit list, goes on with the count.
  void follow_segment(GstEvent* event) {
    gst_event_copy_segment(event, &state_.play.segment);
    guint32 seek = gst_event_get_seqnum(event);
    if (!std::exchange(state_.awaits_seek, false) &&
        !last_seek_.compare_exchange_strong(seek, GST_SEQNUM_INVALID)) {
      return;
    }
    last_seek_ = GST_SEQNUM_INVALID;
    order().drain();
    ++state_.play.seeks;
  }

  FrameFinder::Play current_play() {
    FrameFinder::Play play = state_.play;
    play.may_drop = !order().codec() && was_late_;
    int frames = 0;
    int seconds = 0;
    if (gst_structure_get_fraction(order().caps(), "framerate", &frames, &seconds) && frames > 0) {
      play.period = static_cast<double>(GST_SECOND) * seconds / frames;
    }
    return play;
  }

  // Any thread may send these.
  void note_upstream_event(GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK) last_seek_ = gst_event_get_seqnum(event);
    if (GST_EVENT_TYPE(event) != GST_EVENT_QOS) return;
    GstClockTimeDiff lateness = 0;
    gst_event_parse_qos(event, nullptr, nullptr, &lateness, nullptr);
    if (lateness > 0) was_late_ = true;
  }

  void announce_latency(Duration period) {
    const auto pictures =
        std::ranges::count_if(state_.queue, [](const Queued& q) { return !q.event; });
    const GstClockTime delay = (pictures * period).count();
    if (delay <= latency_) return;
    latency_ = delay;
    HDRCAST_LOG(*this, DEBUG, "reordering delays by %" GST_TIME_FORMAT, GST_TIME_ARGS(delay));
    gst_element_post_message(element(), gst_message_new_latency(GST_OBJECT(element())));
  }

  State state_;
  std::atomic<GstClockTime> latency_ = 0;
  std::atomic<guint32> last_seek_ = GST_SEQNUM_INVALID;
  std::atomic<bool> was_late_ = false;
  Counter pictures_{*this, "pictures"};
  Counter held_{*this, "held"};
};

}  // namespace

bool register_load(GstPlugin* plugin) { return common::GObjectType<Load>::register_in(plugin); }

}  // namespace hdrcast::json
