// hdr-mp4-desc: signals HDR and its dynamic metadata in MP4 and CMAF, after a muxer or a file.
//
//   gst-launch-1.0 filesrc location=in.hevc ! h265parse ! mp4mux ! hdr-mp4-desc
//       ! filesink location=out.mp4
#include "common/pad_element.h"
#include "containers/mp4/entry_codecs.h"
#include "containers/mp4/stream_rewriter.h"
#include "elements/elements.h"
#include "elements/hdr_mp4_desc/backlog.h"

namespace hdrcast::elements {
namespace {

using common::own;
using common::Ptr;
using mp4::operator""_cc;

struct Settings {
  metadata::FormatSet formats;
  unsigned probe_size = 16 << 20;
};

gboolean pass_upstream(GstPad* pad, GstObject* self, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return gst_pad_event_default(pad, self, event);
  gst_event_unref(event);
  return FALSE;
}

class HdrMp4Desc final : public common::PadElement, private mp4::Outlet {
 public:
  static constexpr common::Description description{
      "hdr-mp4-desc", "GstHdrMp4Desc", "HDR signalling for MP4", "Filter/Metadata/Video",
      "Adds the cuvv, mdcv and clli boxes and the SL-HDR brands to MP4 and CMAF"};

  static void init_class(GstElementClass* klass, std::vector<common::Property>& properties) {
    common::add_pad_templates(klass, "video/quicktime; application/x-3gp");
    common::PropertyTable table(properties, &HdrMp4Desc::settings_);
    table.add({"formats", "Formats", "The formats to signal for all video (none: detect them)"},
              &Settings::formats);
    table.add({"probe-size", "Probe size",
               "The most bytes of media, from the start, in which metadata is looked for"},
              &Settings::probe_size, 1U << 30);
  }

  explicit HdrMp4Desc(GstElement* element) : PadElement(element) {
    proxy_caps();
    gst_pad_set_event_function(source_pad(), pass_upstream);
  }

  void start() override {
    PadElement::start();
    file_.reset();
    caps_.reset();
  }

 private:
  // From its first byte to the end of the stream, or to a flush.
  struct File {
    File(HdrMp4Desc& owner, const Settings& settings)
        : backlog(std::bind_front(&HdrMp4Desc::send, &owner)),
          rewriter(mp4::make_sample_reader, settings.formats, settings.probe_size, owner) {}

    mp4_desc::Backlog backlog;
    mp4::StreamRewriter rewriter;
    GstFlowReturn flow = GST_FLOW_OK;
    bool failed = false;
  };

  // Offsets downstream are not those upstream, so downstream may neither seek nor pull.
  bool answer(GstPad* pad, GstQuery* query) const override {
    if (pad == sink_pad()) return PadElement::answer(pad, query);
    GstFormat format = GST_FORMAT_UNDEFINED;
    switch (GST_QUERY_TYPE(query)) {
      case GST_QUERY_SCHEDULING:
        gst_query_add_scheduling_mode(query, GST_PAD_MODE_PUSH);
        return true;
      case GST_QUERY_SEEKING:
        common::deny_seeking(query);
        return true;
      case GST_QUERY_DURATION:
        gst_query_parse_duration(query, &format, nullptr);
        return format != GST_FORMAT_BYTES && PadElement::answer(pad, query);
      default:
        return PadElement::answer(pad, query);
    }
  }

  GstFlowReturn run(const auto& step) {
    if (file_->failed) return GST_FLOW_ERROR;
    file_->flow = GST_FLOW_OK;
    try {
      step(file_->rewriter);
    } catch (const mp4::Error& error) {
      file_->failed = true;
      count_fault();
      refuse(std::string(error.what()) + ".");
      return GST_FLOW_ERROR;
    }
    file_->backlog.flush();
    return file_->flow;
  }

  GstFlowReturn chain(Ptr<GstBuffer> buffer) override {
    if (!file_) file_ = std::make_unique<File>(*this, settings_.copy());
    file_->backlog.add(own(gst_buffer_ref(buffer.get())));
    const common::MappedBuffer mapped(buffer.get());
    return run([&](mp4::StreamRewriter& rewriter) { rewriter.push(mapped.bytes()); });
  }

  bool handle_event(Ptr<GstEvent> event) override {
    const GstEventType type = GST_EVENT_TYPE(event.get());
    if (type == GST_EVENT_CAPS) return take_caps(common::caps_in(event.get()));
    if (type == GST_EVENT_SEGMENT && file_) {
      const GstSegment* segment = nullptr;
      gst_event_parse_segment(event.get(), &segment);
      if (segment->format == GST_FORMAT_BYTES) {
        return run([&](auto& rewriter) { rewriter.seek(segment->start); }) == GST_FLOW_OK;
      }
    }
    if (type == GST_EVENT_EOS && file_) {
      const GstFlowReturn flow = run([](auto& rewriter) { rewriter.finish(); });
      if (!file_->failed) report_last_flow(flow);
    }
    if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP) file_.reset();
    return forward(std::move(event));
  }

  // A streamheader is the muxer's moov box. Ours takes its place when that box has come.
  bool take_caps(const GstCaps* caps) {
    caps_ = own(gst_caps_copy(caps));
    GstStructure* structure = gst_caps_get_structure(caps_.get(), 0);
    wants_streamheader_ = gst_structure_has_field(structure, "streamheader");
    gst_structure_remove_field(structure, "streamheader");
    return gst_pad_push_event(source_pad(), gst_event_new_caps(caps_.get()));
  }

  void announce_header(GstBuffer* moov) {
    GValue header = G_VALUE_INIT;
    gst_value_set_buffer(g_value_init(&header, GST_TYPE_BUFFER), moov);
    GValue headers = G_VALUE_INIT;
    gst_value_array_append_and_take_value(g_value_init(&headers, GST_TYPE_ARRAY), &header);
    const auto caps = own(gst_caps_copy(caps_.get()));
    gst_structure_take_value(gst_caps_get_structure(caps.get(), 0), "streamheader", &headers);
    gst_pad_push_event(source_pad(), gst_event_new_caps(caps.get()));
  }

  void send(Ptr<GstBuffer> buffer) {
    if (file_->flow == GST_FLOW_OK) file_->flow = push(std::move(buffer));
  }

  void pass(std::uint64_t size) override { file_->backlog.pass(size); }

  void replace(std::uint64_t size, ByteView bytes) override {
    auto buffer = file_->backlog.replace(size, bytes);
    const auto box = mp4::read_header(bytes, 0);
    if (caps_ && wants_streamheader_ && box && box->type == "moov"_cc) {
      announce_header(buffer.get());
    }
    HDRCAST_LOG(*this, LOG, "%s box: %" G_GUINT64_FORMAT " bytes become %zu",
                box ? mp4::name_of(box->type).c_str() : "a", size, bytes.size());
    ++boxes_rewritten_;
    send(std::move(buffer));
  }

  void seek(std::uint64_t offset) override {
    file_->backlog.flush();
    HDRCAST_LOG(*this, DEBUG, "the output goes on at offset %" G_GUINT64_FORMAT, offset);
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_BYTES);
    segment.start = segment.time = segment.position = offset;
    gst_pad_push_event(source_pad(), gst_event_new_segment(&segment));
  }

  [[nodiscard]] bool can_seek() const override {
    const auto query = own(gst_query_new_seeking(GST_FORMAT_BYTES));
    gboolean seekable = FALSE;
    if (gst_pad_peer_query(source_pad(), query.get())) {
      gst_query_parse_seeking(query.get(), nullptr, &seekable, nullptr, nullptr);
    }
    return seekable != FALSE;
  }

  void report(const mp4::Probe::Sampled& findings) override {
    samples_probed_ += findings.samples;
    for (const auto& [id, track] : findings.signals.tracks) {
      HDRCAST_LOG(*this, INFO, "track %u is signalled as [%s], after %" G_GUINT64_FORMAT " samples",
                  id, metadata::names_of(track.formats).c_str(), findings.samples);
    }
    if (findings.has_silent_track) {
      notice(
          "No video sample is in reach to detect the formats. Set formats, or raise probe-size.");
    }
  }

  void warn(const std::string& text) override { notice(text); }

  common::Shared<Settings> settings_;
  std::unique_ptr<File> file_;
  Ptr<GstCaps> caps_;  // Without a streamheader.
  bool wants_streamheader_ = false;
  Counter samples_probed_{*this, "samples-probed"};
  Counter boxes_rewritten_{*this, "boxes-rewritten"};
};

}  // namespace

bool register_hdr_mp4_desc(GstPlugin* plugin) {
  return common::GObjectType<HdrMp4Desc>::register_in(plugin);
}

}  // namespace hdrcast::elements
