// hdr-ts-video: takes one video stream of H.264, H.265, H.266, AVS2 or AVS3 out of a transport
// stream, as access units that are timed by the sender's clock.
//
//   gst-launch-1.0 -m filesrc location=in.ts ! hdr-ts-video ! sei-parse post-messages=true
//       ! fakesink
#include "common/unit_source.h"
#include "containers/ts/sender_clock.h"
#include "containers/ts/video.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

struct Settings {
  unsigned track = 0;
};

class HdrTsVideo final : public common::UnitSource {
 public:
  static constexpr common::Description description{
      "hdr-ts-video", "GstHdrTsVideo", "Video from a transport stream", "Codec/Demuxer",
      "Takes H.264, H.265, H.266, AVS2 or AVS3 out of a transport stream, as access units"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    UnitSource::init_class(klass, "video/mpegts, systemstream = (boolean) true",
                           /*with_av1=*/false);
    common::PropertyTable table(properties, &HdrTsVideo::settings_);
    table.add({"track", "Track", "Which video stream, from 0. It is read when the stream starts"},
              &Settings::track, G_MAXUINT16);
  }

  explicit HdrTsVideo(GstElement* element) : UnitSource(element) {}

 private:
  struct State {
    ts::SenderClock clock;
    std::optional<Duration> origin;  // The timestamp at which the segment starts.
    std::int64_t order = 0;          // Of the last picture.
    bool live = false;
    std::uint64_t input_size = 0;
    std::deque<std::pair<std::uint64_t, ts::SenderClock::Arrival>> arrivals;  // By input offset.
    Duration busy{};
  };

  void reset() override {
    video_ = std::make_unique<ts::TsVideo>(
        settings_.copy().track,
        ts::TsVideo::Outlets{.stream =
                                 [this](const ts::Listing& stream) {
                                   codec_ = ts::codec_of(static_cast<ts::StreamType>(stream.type));
                                   HDRCAST_LOG(*this, INFO, "programme %d has the track: %s",
                                               stream.programme, ts::describe(stream).c_str());
                                 },
                             .unit = std::bind_front(&HdrTsVideo::send_unit, this)});
    state_ = {};
  }

  // On air, the video may yet turn up.
  bool take(ByteView bytes) override {
    note_arrival(bytes.size());
    video_->push(bytes);
    if (video_->is_scrambled() || video_->lacks_track()) notice(no_video());
    return true;
  }

  bool finish() override {
    video_->finish();
    if (units_sent() == 0) refuse(no_video());
    return units_sent() > 0;
  }

  [[nodiscard]] std::string no_video() const {
    return "No video comes from the input: " + video_->why_no_video() + ".";
  }

  void send_unit(const ts::TsVideo::Unit& framed) {
    for (const std::string& fault : framed.faults) report_fault(fault, units_sent(), "Damage");
    codecs::AccessUnit unit;
    Output output = make_output(codec_, framed.data, unit);
    GstBuffer* buffer = output.buffer.get();
    if (framed.discontinuity) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    if (framed.duration) GST_BUFFER_DURATION(buffer) = framed.duration->count();
    const std::int64_t order = unit.picture ? unit.picture->order : state_.order;
    const bool reordered = order <= std::exchange(state_.order, order) && !unit.entry_point;
    if (framed.stamps) {
      stamp(buffer, {*framed.stamps, unit.entry_point, reordered, framed.discontinuity,
                     arrival_of(framed.offset)});
    }
    start_once({});
    HDRCAST_LOG(*this, LOG, "offset %" G_GUINT64_FORMAT ": %" GST_PTR_FORMAT, framed.offset,
                buffer);
    const auto before = std::chrono::steady_clock::now();
    send(std::move(output));
    state_.busy += std::chrono::steady_clock::now() - before;
  }

  // There is one segment only, since a decoder would time the pictures that it holds by a new one.
  Duration start_once(Duration origin) {
    if (state_.origin) return *state_.origin;
    start_segment(origin, origin,
                  state_.arrivals.empty() ? std::nullopt : std::optional(Duration()));
    return state_.origin.emplace(origin);
  }

  void stamp(GstBuffer* buffer, const ts::SenderClock::Picture& picture) {
    const ts::Stamps& stamps = picture.stamps;
    const auto [offset, jumped] = state_.clock.follow(picture);
    if (jumped) {
      HDRCAST_LOG(*this, DEBUG,
                  "the sender's %" GST_STIME_FORMAT " is now the running time %" GST_STIME_FORMAT,
                  GST_STIME_ARGS(stamps.dts.count()),
                  GST_STIME_ARGS((stamps.dts + offset).count()));
    }
    // Until the first jump these are the stream's own times, unless one would be negative.
    const Duration origin = start_once(std::max(-offset, Duration()));
    const Duration dts = std::max(stamps.dts + offset + origin, Duration());
    GST_BUFFER_PTS(buffer) = std::max(stamps.pts + offset + origin, dts).count();
    GST_BUFFER_DTS(buffer) = dts.count();
  }

  void note_arrival(std::size_t size) {
    constexpr std::size_t most_arrivals = 1 << 16;
    if (state_.input_size == 0) {
      state_.live = upstream_is_live();
      HDRCAST_LOG(*this, INFO, "the input is %s",
                  state_.live ? "live, so its arrival times the pictures" : "not live");
    }
    if (const auto time = arrival(); time && state_.live) {
      state_.arrivals.push_back({state_.input_size, {*time, state_.busy}});
      if (state_.arrivals.size() > most_arrivals) state_.arrivals.pop_front();
    }
    state_.input_size += size;
  }

  std::optional<ts::SenderClock::Arrival> arrival_of(std::uint64_t offset) {
    auto& arrivals = state_.arrivals;
    while (arrivals.size() > 1 && arrivals[1].first <= offset) arrivals.pop_front();
    return arrivals.empty() ? std::nullopt : std::optional(arrivals.front().second);
  }

  [[nodiscard]] GstClockTime latency() const override {
    return upstream_is_live() ? Duration(ts::SenderClock::latency).count() : 0;
  }

  common::Shared<Settings> settings_;
  std::unique_ptr<ts::TsVideo> video_;
  codecs::Id codec_{};
  State state_;
};

}  // namespace

bool register_hdr_ts_video(GstPlugin* plugin) {
  return common::GObjectType<HdrTsVideo>::register_in(plugin);
}

}  // namespace hdrcast::elements
