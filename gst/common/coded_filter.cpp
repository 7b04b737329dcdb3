#include "common/coded_filter.h"

#include "common/pads.h"
#include "media/codec_caps.h"

namespace hdrcast::common {
namespace {

constexpr const char* coded_caps =
    "video/x-h264, stream-format = (string) { byte-stream, avc, avc3 }, alignment = (string) au; "
    "video/x-h265, stream-format = (string) { byte-stream, hvc1, hev1 }, alignment = (string) au; "
    "video/x-h266, stream-format = (string) { byte-stream, vvc1, vvi1 }, alignment = (string) au; "
    "video/x-av1, stream-format = (string) obu-stream, alignment = (string) { tu, frame }; "
    "video/x-avs2, stream-format = (string) byte-stream, alignment = (string) au; "
    "video/x-avs3, stream-format = (string) byte-stream, alignment = (string) au";

Ptr<GstCaps> with_start_codes(const GstCaps* caps) {
  auto result = own(gst_caps_copy(caps));
  for (guint index = 0; index < gst_caps_get_size(result.get()); ++index) {
    GstStructure* structure = gst_caps_get_structure(result.get(), index);
    if (gst_structure_has_name(structure, "video/x-av1")) continue;
    gst_structure_set(structure, "stream-format", G_TYPE_STRING, "byte-stream", nullptr);
  }
  return result;
}

// Whoever reads those bytes gets no caps, and so no codec_data.
bool takes_bare_bytes(GstPad* pad) {
  const Ptr<GstElement> element(gst_pad_get_parent_element(pad));
  if (!element) return false;
  const gchar* kind = gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_KLASS);
  return g_strcmp0(kind, "Sink/File") == 0 || g_strcmp0(kind, "Sink/Network") == 0;
}

}  // namespace

void CodedFilter::init_class(GstElementClass* klass) { add_pad_templates(klass, coded_caps); }

void CodedFilter::start() {
  LateCapsFilter::start();
  codec_.reset();
}

bool CodedFilter::answer(GstPad* pad, GstQuery* query) const {
  if (pad != sink_pad() || GST_QUERY_TYPE(query) != GST_QUERY_CAPS) {
    return LateCapsFilter::answer(pad, query);
  }
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  auto ours = own(gst_pad_get_pad_template_caps(pad));
  // The filter is what the source can give.
  const bool has_choice =
      filter && gst_caps_can_intersect(filter, with_start_codes(ours.get()).get());
  if (has_choice && may_feed_a_file() && gst_caps_is_any(peer_caps(source_pad(), nullptr).get()) &&
      leads_to(source_pad(), takes_bare_bytes)) {
    ours = with_start_codes(ours.get());
  }
  auto wanted = peer_caps(source_pad(), ours);
  // Another of us would take our filter for a choice. But playbin answers well only to a filter.
  if (!has_choice) {
    wanted = own(gst_caps_merge(wanted.release(), peer_caps(source_pad(), nullptr).release()));
  }
  answer_with(own(gst_caps_intersect_full(wanted.get(), ours.get(), GST_CAPS_INTERSECT_FIRST)),
              query);
  return true;
}

bool CodedFilter::handle_event(Ptr<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (codec_ && (type == GST_EVENT_STREAM_START || type == GST_EVENT_FLUSH_STOP)) codec_->restart();
  return LateCapsFilter::handle_event(std::move(event));
}

bool CodedFilter::accept_caps(GstCaps* caps) {
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  const codecs::Id id = codecs::id_of_media_type(gst_structure_get_name(structure)).value();
  auto codec = std::move(codec_);
  if (!codec || id != codec_id_) codec = codecs::make_codec(id);
  if (!media::configure(*codec, id, structure)) {
    refuse(std::string("The length-prefixed input has no codec_data. Put ") +
           (id == codecs::Id::h266 ? "h266parse" : "h264parse or h265parse") + " before " +
           GST_OBJECT_NAME(gst_element_get_factory(element())) + ".");
    return false;
  }
  codec_ = std::move(codec);
  codec_id_ = id;
  read_caps(structure);
  return true;
}

}  // namespace hdrcast::common
