// hdr-ts-video: takes one video stream of H.264, H.265, H.266, AVS2 or AVS3 out of a transport
// stream, as access units with their own timestamps.
//
//   gst-launch-1.0 -m filesrc location=in.ts ! hdr-ts-video ! sei-parse post-messages=true
//       ! fakesink
#include "common/unit_source.h"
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
    last_dts_.reset();
  }

  // On air, the video may yet turn up.
  bool take(ByteView bytes) override {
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
    for (const std::string& fault : framed.faults) report_fault(fault, units_sent());
    codecs::AccessUnit unit;
    Output output = make_output(codec_, framed.data, unit);
    GstBuffer* buffer = output.buffer.get();
    if (framed.discontinuity) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    if (framed.duration) GST_BUFFER_DURATION(buffer) = framed.duration->count();
    if (framed.stamps) {
      follow_clock(framed.stamps->dts);
      GST_BUFFER_PTS(buffer) = (std::max(framed.stamps->pts, framed.stamps->dts) + shift_).count();
      GST_BUFFER_DTS(buffer) = (framed.stamps->dts + shift_).count();
    }
    HDRCAST_LOG(*this, LOG, "offset %" G_GUINT64_FORMAT ": %" GST_PTR_FORMAT, framed.offset,
                buffer);
    send(std::move(output));
  }

  // A splice starts a new segment, so that the running time goes on.
  void follow_clock(Duration dts) {
    constexpr std::chrono::seconds longest_step{10};
    const auto last = std::exchange(last_dts_, dts);
    if (last && dts >= *last && dts - *last <= longest_step) return;
    shift_ = std::max(-dts, Duration::zero());
    HDRCAST_LOG(*this, DEBUG, "the sender's clock goes on from %" GST_STIME_FORMAT,
                GST_STIME_ARGS(dts.count()));
    start_segment(dts + shift_, dts + shift_);
  }

  common::Shared<Settings> settings_;
  std::unique_ptr<ts::TsVideo> video_;
  codecs::Id codec_{};
  std::optional<Duration> last_dts_;
  Duration shift_{};  // A buffer's time cannot be negative.
};

}  // namespace

bool register_hdr_ts_video(GstPlugin* plugin) {
  return common::GObjectType<HdrTsVideo>::register_in(plugin);
}

}  // namespace hdrcast::elements
