// The other tracks of MP4 and Matroska, through stock demuxers. Each has a pipeline of its own, so
// that however the file interleaves them, none waits for another or piles up.
#include <fmt/core.h>

#include <atomic>
#include <mutex>

#include "cli/errors.h"
#include "cli/io/pipeline.h"
#include "cli/io/remux/feed.h"

namespace hdrcast::io::remux {
namespace {

using common::own;

constexpr GstClockTime poll_time = 10 * GST_MSECOND;

std::string launch_for(bool is_mp4) {
  return fmt::format("filesrc name=in ! {} name=demux", is_mp4 ? "qtdemux" : "matroskademux");
}

// The names of the demuxer's pads, but for those of video.
std::vector<std::string> find_pads(const std::string& path, bool is_mp4) {
  struct Found {
    std::mutex mutex;
    std::vector<std::string> names;
    std::atomic<bool> complete = false;
  } found;
  Pipeline pipeline(launch_for(is_mp4));
  g_object_set(pipeline.element("in"), "location", path.c_str(), nullptr);
  const auto add = +[](GstElement*, GstPad* pad, Found* self) {
    // It stays blocked, or the demuxer would complain that nothing is linked.
    gst_pad_add_probe(
        pad, static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER),
        [](GstPad*, GstPadProbeInfo*, gpointer) { return GST_PAD_PROBE_OK; }, nullptr, nullptr);
    const std::scoped_lock lock(self->mutex);
    if (!g_str_has_prefix(GST_PAD_NAME(pad), "video")) self->names.emplace_back(GST_PAD_NAME(pad));
  };
  const auto complete = +[](GstElement*, Found* self) { self->complete = true; };
  g_signal_connect(pipeline.element("demux"), "pad-added", G_CALLBACK(add), &found);
  g_signal_connect(pipeline.element("demux"), "no-more-pads", G_CALLBACK(complete), &found);
  pipeline.play();
  constexpr int most_polls = 3000;
  for (int poll = 0; !found.complete && poll < most_polls; ++poll) pipeline.poll(poll_time);
  const std::scoped_lock lock(found.mutex);
  return found.names;
}

class DemuxedFeed final : public Feed {
 public:
  DemuxedFeed(const std::string& path, bool is_mp4, const std::string& pad)
      : pipeline_(fmt::format("{} demux.{} ! appsink name=out sync=false max-buffers=64",
                              launch_for(is_mp4), pad)),
        is_mp4_(is_mp4) {
    g_object_set(pipeline_.element("in"), "location", path.c_str(), nullptr);
    pipeline_.play();
    first_ = pull();
    const auto sink = own(gst_element_get_static_pad(pipeline_.element("out"), "sink"));
    description.caps = own(gst_pad_get_current_caps(sink.get()));
    description.name = "the track " + pad;
    if (description.caps) {
      const GstStructure* caps = gst_caps_get_structure(description.caps.get(), 0);
      description.name += fmt::format(" ({})", gst_structure_get_name(caps));
    }
    if (first_) description.start = first_->pts;
    read_language(sink.get());
  }

  std::optional<Item> next() override { return first_ ? std::exchange(first_, {}) : pull(); }

 private:
  void read_language(GstPad* sink) {
    for (guint index = 0;; ++index) {
      const auto event = own(gst_pad_get_sticky_event(sink, GST_EVENT_TAG, index));
      if (!event) return;
      GstTagList* tags = nullptr;
      gst_event_parse_tag(event.get(), &tags);
      gchar* language = nullptr;
      if (gst_tag_list_get_string(tags, GST_TAG_LANGUAGE_CODE, &language)) {
        description.language = common::take_string(language);
      }
    }
  }

  std::optional<Item> pull() {
    const auto sample = pipeline_.pull("out");
    if (!sample) return std::nullopt;
    GstBuffer* buffer = gst_sample_get_buffer(sample.get());
    const auto pts = time_of(GST_BUFFER_PTS(buffer), gst_sample_get_segment(sample.get()));
    Item item{own(gst_buffer_copy(buffer)), pts, pts};
    // Matroska need not state durations, and MP4 would hide a last sample that has none.
    const auto before = std::exchange(last_pts_, pts);
    if (!GST_BUFFER_DURATION_IS_VALID(buffer) && pts && before && *pts > *before) {
      GST_BUFFER_DURATION(item.buffer.get()) = (*pts - *before).count();
    }
    return item;
  }

  // qtdemux gives an edit list as a segment. matroskademux gives the file's own times.
  [[nodiscard]] std::optional<Duration> time_of(GstClockTime time,
                                                const GstSegment* segment) const {
    if (!GST_CLOCK_TIME_IS_VALID(time)) return std::nullopt;
    if (!is_mp4_) return Duration(time);
    return Duration(time) - Duration(segment->start) + Duration(segment->time);
  }

  Pipeline pipeline_;
  bool is_mp4_;
  std::optional<Item> first_;
  std::optional<Duration> last_pts_;
};

}  // namespace

Feeds open_demuxed_tracks(const Input& input) {
  const Track video = open(input)->track();
  const bool is_mp4 = video.container == Container::mp4;
  Feeds feeds;
  if (video.other_tracks == 0) return feeds;
  for (const std::string& pad : find_pads(input.location, is_mp4)) {
    feeds.push_back(std::make_unique<DemuxedFeed>(input.location, is_mp4, pad));
  }
  if (std::ssize(feeds) < video.other_tracks) {
    feeds.push_back(std::make_unique<EmptyFeed>("a track of time codes or other data"));
  }
  return feeds;
}

}  // namespace hdrcast::io::remux
