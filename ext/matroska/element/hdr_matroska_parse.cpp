// hdr-matroska-parse: gives VP9 from matroskademux the metadata that the demuxer has dropped. It
// reads that from the file itself. hdr-vp9-parse is vp9parse and this, for playbin and decodebin.
//
//   gst-launch-1.0 filesrc location=in.webm ! matroskademux ! hdr-matroska-parse ! vp9dec
//       ! hdr-auto ! fakesink
#include "matroska/element/hdr_matroska_parse.h"

#include "common/format_counters.h"
#include "common/late_caps_filter.h"
#include "common/log_text.h"
#include "common/parse_bin.h"
#include "hdrmeta/content.h"
#include "matroska/element/picture_source.h"
#include "media/video_caps.h"

namespace hdrcast::matroska {
namespace {

using common::own;
using common::Ptr;

constexpr std::array light_fields{"colorimetry", media::mastering_field, media::light_level_field,
                                  media::dynamic_hdr_field};

class MatroskaParse final : public common::LateCapsFilter {
 public:
  static constexpr common::Description description{
      "hdr-matroska-parse", "GstHdrMatroskaParse", "Matroska and WebM metadata parser",
      "Codec/Parser/Video",
      "Attaches the dynamic HDR metadata that a local file has beside its VP9 pictures as meta"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>&) {
    common::add_pad_templates(klass, "video/x-vp9");
  }

  explicit MatroskaParse(GstElement* element) : LateCapsFilter(element, {}) { proxy_caps(); }

  void start() override {
    LateCapsFilter::start();
    state_ = {};
  }

 private:
  struct State {
    bool looked = false;                    // For this stream's file.
    std::unique_ptr<PictureSource> source;  // Null if it has none.
    std::optional<PictureSource::Picture> picture;
    Ptr<GstCaps> described;  // By the file.
  };

  bool accept_caps(GstCaps*) override { return true; }

  void follow(GstEventType event) override {
    if (event == GST_EVENT_STREAM_START) state_ = {};
    state_.picture.reset();
  }

  Ptr<GstCaps> output_caps(const GstCaps* input) override {
    auto caps = own(gst_caps_copy(input));
    if (!state_.described) return caps;
    const GstStructure* described = gst_caps_get_structure(state_.described.get(), 0);
    for (const char* field : light_fields) {
      if (const GValue* value = gst_structure_get_value(described, field)) {
        gst_caps_set_value(caps.get(), field, value);
      }
    }
    return caps;
  }

  Ptr<GstBuffer> process(Ptr<GstBuffer> buffer) override {
    const auto time = media::timestamp_of(buffer.get());
    if (!time || meta::find(buffer.get())) return buffer;
    try {
      if (!std::exchange(state_.looked, true)) open();
      if (!state_.source || !go_to(*time - state_.source->origin())) return buffer;
    } catch (const std::exception& error) {
      // The demuxer may still get pictures out of it.
      notice(std::string(error.what()) + ". The pictures go on without their metadata.");
      state_.source.reset();
      return buffer;
    }
    buffer = own(gst_buffer_make_writable(buffer.release()));
    meta::edit(buffer.get()) = meta::content_of(state_.picture.value().buffer.get());
    return buffer;
  }

  void open() {
    const auto query = own(gst_query_new_uri());
    gchar* answer = nullptr;
    if (gst_pad_peer_query(sink_pad(), query.get())) gst_query_parse_uri(query.get(), &answer);
    const std::string uri = common::take_string(answer);
    const std::string path =
        common::take_string(g_filename_from_uri(uri.c_str(), nullptr, nullptr));
    const auto number = track_number();
    if (!number || !g_file_test(path.c_str(), G_FILE_TEST_IS_REGULAR)) {
      HDRCAST_LOG(*this, INFO, "only passes '%s' on, as it is no local Matroska file", uri.c_str());
      return;
    }
    const files::InputFile file(path);
    for (std::int64_t track = 0;
         !state_.source || state_.source->document().track.number != number;) {
      state_.source = std::make_unique<PictureSource>(file, track++);
    }
    HDRCAST_LOG(*this, INFO, "reads the metadata of track %" G_GUINT64_FORMAT " from %s", *number,
                path.c_str());
  }

  // matroskademux ends a stream's id with its TrackNumber, a colon and its TrackUID.
  [[nodiscard]] std::optional<std::uint64_t> track_number() const {
    const std::string id = common::take_string(gst_pad_get_stream_id(sink_pad()));
    char* end = nullptr;
    const guint64 number = g_ascii_strtoull(id.c_str() + (id.rfind('/') + 1), &end, 10);
    return *end == ':' ? std::optional(number) : std::nullopt;
  }

  // False if no block has that time. VP9's blocks are in the order of their times.
  bool go_to(Duration time) {
    auto& [looked, source, picture, described] = state_;
    const auto time_of = [](const PictureSource::Picture& p) { return Duration(p.buffer->pts); };
    if (!picture || time < time_of(*picture)) {
      source->seek(std::max(time, Duration{}));
      picture.reset();
    }
    // A superframe's parts share a block.
    while (!picture || time_of(*picture) < time) {
      picture = source->next();
      if (!picture) return false;
      take_note(*picture);
    }
    return time_of(*picture) == time;
  }

  void take_note(PictureSource::Picture& picture) {
    report_faults(picture.faults);
    if (picture.assumed_pq) notice(media::implied_pq_notice);
    const metadata::PictureMetadata& content = meta::content_of(picture.buffer.get());
    for (const auto& message : content.own()) {
      messages_.count(message->kind.format);
      HDRCAST_LOG(*this, LOG, "%s", common::log_text(message).c_str());
    }
    // Without dynamic metadata, the demuxer has said it all.
    if (picture.caps && content.formats().any()) {
      state_.described = std::move(picture.caps);
      renew_caps();
    }
  }

  State state_;
  common::FormatCounters messages_{*this};
};

constexpr common::ParseBinKind vp9_bin{"hdr-vp9-parse",
                                       "GstHdrVp9Parse",
                                       "VP9 parser with dynamic HDR metadata",
                                       "vp9parse",
                                       "video/x-vp9",
                                       "alignment = (string) { super-frame, frame }",
                                       MatroskaParse::description.factory,
                                       false};

}  // namespace

bool register_parsers(GstPlugin* plugin) {
  return common::GObjectType<MatroskaParse>::register_in(plugin) &&
         common::register_parse_bin(plugin, vp9_bin);
}

}  // namespace hdrcast::matroska
