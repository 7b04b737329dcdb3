#include "cli/io/remux/muxer.h"

#include <fmt/core.h>
#include <gst/app/app.h>

#include "cli/errors.h"
#include "cli/io/pipeline.h"

namespace hdrcast::io::remux {
namespace {

using common::own;

// Where the segment starts, so that a decoding time may lie before it.
constexpr std::chrono::hours segment_start{1000};
// How far each feed runs ahead of the muxer.
constexpr guint64 most_queued_bytes = 2 << 20;
constexpr guint64 most_queued_buffers = 512;
// It counts whole ticks for 90 kHz, for milliseconds and for every usual frame period.
constexpr guint video_timescale = 360'000;

std::string factory_of(const Target& target) {
  const std::string_view muxer = target.muxer;
  return std::string(muxer.substr(0, muxer.find(' ')));
}

// The template of the muxer's pads that takes the feed. Empty if there is none.
std::string template_for(const Target& target, const Feed::Description& feed) {
  if (!target.muxer || !feed.caps) return {};
  const auto factory = own(gst_element_factory_find(factory_of(target).c_str()));
  if (!factory) throw cli::SetupError("GStreamer lacks the element " + factory_of(target));
  const GstCaps* caps = feed.parsed_caps ? feed.parsed_caps.get() : feed.caps.get();
  for (const GList* link = gst_element_factory_get_static_pad_templates(factory.get()); link;
       link = link->next) {
    auto* pad = static_cast<GstStaticPadTemplate*>(link->data);
    if (pad->direction == GST_PAD_SINK &&
        gst_caps_can_intersect(own(gst_static_pad_template_get_caps(pad)).get(), caps)) {
      return pad->name_template;
    }
  }
  return {};
}

// mpegtsmux takes a pad's number as its PID.
std::string pad_name_for(const Target& target, const Feed& feed, std::size_t index) {
  constexpr std::size_t first_pid = 0x100;
  const std::string name = template_for(target, feed.description);
  const bool is_ts = target.container == Container::transport_stream;
  return name.substr(0, name.find('%')) + std::to_string(index + (is_ts ? first_pid : 0));
}

// The time of the input that becomes 0. Matroska keeps the input's own, unless it is negative.
Duration origin_of(const Target& target, const Feeds& feeds) {
  Duration origin = target.container == Container::matroska ? Duration() : Duration::max();
  for (const auto& feed : feeds) {
    const Feed::Description& track = feed->description;
    if (track.start) origin = std::min(origin, *track.start + track.delay);
  }
  return origin;
}

class Inlet {
 public:
  Inlet(Feed& feed, GstElement* source, Duration origin)
      : feed_(&feed),
        source_(GST_APP_SRC(source)),
        shift_(segment_start - origin + feed.description.delay) {
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    segment_.start = segment_.position = Duration(segment_start).count();
    gst_app_src_set_caps(source_, feed.description.caps.get());
  }

  // Whether it had anything to add.
  bool fill() {
    bool added = false;
    while (!ended_ && gst_app_src_get_current_level_bytes(source_) < most_queued_bytes &&
           gst_app_src_get_current_level_buffers(source_) < most_queued_buffers) {
      push(feed_->next());
      added = true;
    }
    return added;
  }

 private:
  void push(std::optional<Feed::Item> item) {
    ended_ = !item;
    if (!item) {
      gst_app_src_end_of_stream(source_);
      return;
    }
    if (!std::exchange(tagged_, true)) send_language();
    GST_BUFFER_PTS(item->buffer.get()) = clock_time(item->pts);
    GST_BUFFER_DTS(item->buffer.get()) = clock_time(item->dts);
    const auto sample = own(gst_sample_new(item->buffer.get(), nullptr, &segment_, nullptr));
    gst_app_src_push_sample(source_, sample.get());
  }

  void send_language() const {
    // Matroska takes a track that names none for English.
    const std::string& known = feed_->description.language;
    const std::string language = known.empty() ? "und" : known;
    GstTagList* tags = gst_tag_list_new(GST_TAG_LANGUAGE_CODE, language.c_str(), nullptr);
    gst_element_send_event(GST_ELEMENT(source_), gst_event_new_tag(tags));
  }

  [[nodiscard]] GstClockTime clock_time(std::optional<Duration> time) const {
    return time ? std::max(*time + shift_, Duration()).count() : GST_CLOCK_TIME_NONE;
  }

  Feed* feed_;
  GstAppSrc* source_;
  Duration shift_;
  GstSegment segment_{};
  bool tagged_ = false;
  bool ended_ = false;
};

}  // namespace

bool can_mux(const Target& target, const Feed& feed) {
  return !template_for(target, feed.description).empty();
}

void mux(const Target& target, const Feeds& feeds, const std::string& path) {
  std::string launch = fmt::format("{} name=mux ! filesink name=out async=false", target.muxer);
  for (std::size_t index = 0; index < feeds.size(); ++index) {
    const std::string& parser = feeds[index]->description.parser;
    launch +=
        fmt::format(" appsrc name=in{} format=time max-bytes=0 handle-segment-change=true{}{}",
                    index, parser.empty() ? "" : " ! ", parser);
    if (!parser.empty()) launch += fmt::format(" name=parser{}", index);
  }
  Pipeline pipeline(launch);
  g_object_set(pipeline.element("out"), "location", path.c_str(), nullptr);

  std::vector<Inlet> inlets;
  const Duration origin = origin_of(target, feeds);
  for (const auto& feed : feeds) {
    const std::string number = std::to_string(inlets.size());
    GstElement* source = pipeline.element(("in" + number).c_str());
    GstElement* last =
        feed->description.parser.empty() ? source : pipeline.element(("parser" + number).c_str());
    const std::string name = pad_name_for(target, *feed, inlets.size());
    const auto pad = own(gst_element_request_pad_simple(pipeline.element("mux"), name.c_str()));
    const auto from = own(gst_element_get_static_pad(last, "src"));
    if (!pad || gst_pad_link(from.get(), pad.get()) != GST_PAD_LINK_OK) {
      throw cli::SetupError(factory_of(target) + " does not take " + feed->description.name);
    }
    if (target.container == Container::mp4 && name.starts_with("video")) {
      g_object_set(pad.get(), "trak-timescale", video_timescale, nullptr);
    }
    inlets.emplace_back(*feed, source, origin);
  }

  pipeline.play();
  for (bool busy = true; !pipeline.poll(busy ? 0 : GST_MSECOND);) {
    busy = false;
    for (Inlet& inlet : inlets) busy |= inlet.fill();
  }
}

}  // namespace hdrcast::io::remux
