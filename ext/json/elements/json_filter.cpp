#include "json/elements/json_filter.h"

namespace hdrcast::json {
namespace {

using common::guarded;
using common::Ptr;

constexpr const char* video_caps =
    "video/x-raw(ANY); "
    "video/x-h264, stream-format = (string) { byte-stream, avc, avc3 }, alignment = (string) au; "
    "video/x-h265, stream-format = (string) { byte-stream, hvc1, hev1 }, alignment = (string) au; "
    "video/x-h266, stream-format = (string) { byte-stream, vvc1, vvi1 }, alignment = (string) au; "
    "video/x-av1, stream-format = (string) obu-stream, alignment = (string) tu; "
    "video/x-avs2, stream-format = (string) byte-stream, alignment = (string) au; "
    "video/x-avs3, stream-format = (string) byte-stream, alignment = (string) au; "
    "video/x-vp9";

JsonFilter& filter_of(GstObject* object) { return common::impl_of<JsonFilter>(object); }

}  // namespace

void JsonFilter::init_class(GstElementClass* klass, std::vector<common::Property>& properties,
                            const char* location_blurb) {
  common::add_pad_templates(klass, video_caps);
  common::PropertyTable(properties, &JsonFilter::settings_)
      .add({"location", "Location", location_blurb}, &Settings::location);
}

JsonFilter::JsonFilter(GstElement* element) : PadElement(element) {
  proxy_caps();
  for (GstPad* pad : {sink_pad(), source_pad()}) GST_PAD_SET_PROXY_ALLOCATION(pad);
  gst_pad_set_activatemode_function(
      sink_pad(), +[](GstPad* pad, GstObject* self, GstPadMode mode, gboolean active) -> gboolean {
        if (active) return mode == GST_PAD_MODE_PUSH;
        GST_PAD_STREAM_LOCK(pad);
        // A failure is posted, but must not keep the pipeline from stopping.
        guarded(self, true, [&] {
          filter_of(self).stop();
          return true;
        });
        GST_PAD_STREAM_UNLOCK(pad);
        return TRUE;
      });
}

void JsonFilter::start() {
  PadElement::start();
  order_ = {};
}

std::string JsonFilter::location() const {
  std::string path = settings_.copy().location;
  if (path.empty()) throw std::runtime_error("Set location to the path of the JSON file.");
  return path;
}

void JsonFilter::log_picture(std::uint64_t frame, const Entries& entries) const {
  if (!logs(GST_LEVEL_LOG)) return;
  if (entries.empty()) HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": no message", frame);
  for (const auto& [message, is_own] : entries) {
    HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": %s, %s, %s", frame,
                name_of(message->kind.format), is_own ? "own" : "persisting",
                to_hex(message->payload).c_str());
  }
}

GstFlowReturn JsonFilter::chain(Ptr<GstBuffer> buffer) {
  return order_.caps() ? take(std::move(buffer)) : GST_FLOW_NOT_NEGOTIATED;
}

bool JsonFilter::answer(GstPad* pad, GstQuery* query) const {
  const bool answered = PadElement::answer(pad, query);
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
    common::ask_for_meta(query);
    return true;
  }
  return answered;
}

bool JsonFilter::handle_event(Ptr<GstEvent> event) {
  if (!GST_EVENT_IS_SERIALIZED(event.get())) return forward(std::move(event));
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_CAPS && !order_.set_caps(common::caps_in(event.get()))) {
    refuse("The length-prefixed input has no codec_data. Put the codec's parser before " +
           std::string(GST_OBJECT_NAME(gst_element_get_factory(element()))) + ".");
    return false;
  }
  if (type == GST_EVENT_CAPS) {
    HDRCAST_LOG(*this, INFO, "%s: %" GST_PTR_FORMAT,
                order_.codec() ? "coded video, so its headers give the display order"
                               : "raw video, which is in display order",
                common::caps_in(event.get()));
  }
  if (type == GST_EVENT_EOS || type == GST_EVENT_STREAM_START || type == GST_EVENT_SEGMENT_DONE ||
      type == GST_EVENT_STREAM_GROUP_DONE) {
    order_.drain();
  }
  if (type == GST_EVENT_STREAM_START || type == GST_EVENT_FLUSH_STOP) order_.restart();
  return handle_serialized(std::move(event));
}

}  // namespace hdrcast::json
