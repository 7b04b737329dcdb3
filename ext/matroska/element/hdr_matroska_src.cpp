// hdr-matroska-src: the video of a Matroska or WebM file, with its dynamic HDR metadata as meta.
// matroskademux drops the block additions, where VP9 has it.
//
//   gst-launch-1.0 hdr-matroska-src location=in.webm ! vp9dec ! hdr-auto display-peak=600
//       ! fakesink
#include <gst/base/gstbasesrc.h>

#include "common/format_counters.h"
#include "common/gobject_type.h"
#include "common/log_text.h"
#include "common/pads.h"
#include "hdrmeta/content.h"
#include "matroska/element/hdr_matroska_parse.h"
#include "matroska/element/picture_source.h"
#include "media/video_caps.h"

namespace hdrcast::matroska {
namespace {

using common::guarded;

class MatroskaSource final : public common::Element {
 public:
  using Parent = GstBaseSrc;
  using ParentClass = GstBaseSrcClass;
  static GType parent_type() { return GST_TYPE_BASE_SRC; }

  static constexpr common::Description description{
      "hdr-matroska-src", "GstHdrMatroskaSrc", "Matroska and WebM video source",
      "Source/File/Video",
      "Reads the video of a Matroska or WebM file, and attaches its dynamic HDR metadata as meta"};

  static void init_class(GstBaseSrcClass* klass, std::vector<common::Property>& properties) {
    common::add_pad_template(GST_ELEMENT_CLASS(klass), "src", GST_PAD_SRC, caps_of_every_codec());
    common::PropertyTable table(properties, &MatroskaSource::settings_);
    table.add({"location", "Location", "The file to read"}, &Settings::location);
    table.add({"track", "Track", "Which of the video tracks, from 0"}, &Settings::track, G_MAXINT);

    klass->start = [](GstBaseSrc* self) -> gboolean {
      return guarded(self, false, [&] { return of(self).open(); });
    };
    klass->stop = [](GstBaseSrc* self) -> gboolean {
      of(self).source_.reset();
      return TRUE;
    };
    // The caps come with the first picture.
    klass->negotiate = [](GstBaseSrc*) -> gboolean { return TRUE; };
    klass->is_seekable = [](GstBaseSrc*) -> gboolean { return TRUE; };
    klass->event = [](GstBaseSrc* self, GstEvent* event) -> gboolean {
      return of(self).accept(event) && base_class()->event(self, event);
    };
    klass->query = [](GstBaseSrc* self, GstQuery* query) -> gboolean {
      return of(self).answer(query) || base_class()->query(self, query);
    };
    klass->do_seek = [](GstBaseSrc* self, GstSegment* segment) -> gboolean {
      return guarded(self, false, [&] { return of(self).seek(*segment); });
    };
    klass->create = [](GstBaseSrc* self, guint64, guint, GstBuffer** buffer) {
      return guarded(self, GST_FLOW_ERROR, [&] { return of(self).create(*buffer); });
    };
  }

  explicit MatroskaSource(GstElement* element) : Element(element) {
    gst_base_src_set_format(GST_BASE_SRC(element), GST_FORMAT_TIME);
    gst_base_src_set_automatic_eos(GST_BASE_SRC(element), FALSE);
  }

 private:
  struct Settings {
    std::string location;
    unsigned track = 0;
  };

  // A picture beyond the segment's end may be decoded before so many that lie within it.
  static constexpr int most_reordered = 16;

  static MatroskaSource& of(GstBaseSrc* self) { return common::impl_of<MatroskaSource>(self); }
  static GstBaseSrcClass* base_class() {
    return GST_BASE_SRC_CLASS(g_type_class_peek(parent_type()));
  }

  static common::Ptr<GstCaps> caps_of_every_codec() {
    auto caps = common::own(gst_caps_new_empty());
    for (const codecs::Names& codec : codecs::all_names) {
      gst_caps_append_structure(caps.get(), gst_structure_new_empty(codec.media_type));
    }
    return caps;
  }

  bool open() {
    const Settings settings = settings_.copy();
    if (settings.location.empty()) {
      refuse("Set location to a Matroska or WebM file.");
      return false;
    }
    source_ = std::make_unique<PictureSource>(files::InputFile(settings.location), settings.track);
    duration_ = source_->duration().value_or(Duration(-1)).count();
    snaps_to_key_ = false;
    HDRCAST_LOG(*this, INFO, "reads video track %u of %s", settings.track,
                settings.location.c_str());
    return true;
  }

  bool accept(GstEvent* event) {
    if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return true;
    double rate = 0;
    GstSeekFlags flags{};
    gst_event_parse_seek(event, &rate, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
    snaps_to_key_ = (flags & GST_SEEK_FLAG_KEY_UNIT) != 0;
    return rate > 0;
  }

  bool answer(GstQuery* query) const {
    if (GST_QUERY_TYPE(query) != GST_QUERY_DURATION) return false;
    GstFormat format{};
    gst_query_parse_duration(query, &format, nullptr);
    if (format != GST_FORMAT_TIME || duration_ < 0) return false;
    gst_query_set_duration(query, format, duration_);
    return true;
  }

  bool seek(GstSegment& segment) {
    const Duration key_time = source_->seek(Duration(segment.position));
    HDRCAST_LOG(*this, DEBUG, "goes to the key frame at %" GST_TIME_FORMAT,
                GST_TIME_ARGS(key_time.count()));
    if (snaps_to_key_) segment.position = key_time.count();
    segment.time = segment.start = segment.position;
    stop_ = segment.stop;
    beyond_stop_ = 0;
    return true;
  }

  GstFlowReturn create(GstBuffer*& buffer) {
    auto picture = source_->next();
    if (!picture) return GST_FLOW_EOS;
    beyond_stop_ = picture->buffer->pts >= stop_ ? beyond_stop_ + 1 : 0;
    if (beyond_stop_ > most_reordered) return GST_FLOW_EOS;
    if (picture->caps) log_caps(*picture);
    if (picture->caps && !gst_base_src_set_caps(GST_BASE_SRC(element()), picture->caps.get())) {
      return GST_PAD_IS_FLUSHING(GST_BASE_SRC_PAD(element())) ? GST_FLOW_FLUSHING
                                                              : GST_FLOW_NOT_NEGOTIATED;
    }
    if (picture->assumed_pq) notice(media::implied_pq_notice);
    for (const std::string& fault : picture->faults) report_fault(fault, pictures_.value());
    for (const auto& message : meta::content_of(picture->buffer.get()).own()) {
      messages_.count(message->kind.format);
      HDRCAST_LOG(*this, LOG, "picture %" G_GUINT64_FORMAT ": %s", pictures_.value(),
                  common::log_text(message).c_str());
    }
    ++pictures_;
    buffer = picture->buffer.release();
    return GST_FLOW_OK;
  }

  void log_caps(const PictureSource::Picture& picture) const {
    if (!logs(GST_LEVEL_INFO)) return;
    const auto old = common::own(gst_pad_get_current_caps(GST_BASE_SRC_PAD(element())));
    if (old && gst_caps_is_equal(old.get(), picture.caps.get())) return;
    HDRCAST_LOG(
        *this, INFO, "gives %" GST_PTR_FORMAT ", with the colour %s", picture.caps.get(),
        picture.assumed_pq ? "that its metadata implies" : "of the bitstream, or else the track");
  }

  common::Shared<Settings> settings_;
  std::unique_ptr<PictureSource> source_;
  std::atomic<gint64> duration_ = -1;
  std::atomic<bool> snaps_to_key_ = false;
  GstClockTime stop_ = GST_CLOCK_TIME_NONE;
  int beyond_stop_ = 0;
  Counter pictures_{*this, "pictures"};
  common::FormatCounters messages_{*this};
};

gboolean init_plugin(GstPlugin* plugin) {
  return common::GObjectType<MatroskaSource>::register_in(plugin) && register_parsers(plugin);
}

}  // namespace
}  // namespace hdrcast::matroska

#define PACKAGE "hdrcast"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, hdrcastmatroska,
                  "Dynamic HDR metadata in Matroska and WebM", hdrcast::matroska::init_plugin,
                  HDRCAST_VERSION, "LGPL", PACKAGE, "Unknown package origin")
