#include "common/in_place_filter.h"

#include <utility>

#include "common/pads.h"
#include "common/players.h"
#include "common/video_formats.h"

namespace hdrcast::common {
namespace {

InPlaceFilter& filter_of(gpointer object) { return impl_of<InPlaceFilter>(object); }

}  // namespace

void InPlaceFilter::init_class(GstBaseTransformClass* klass) {
  add_pad_templates(GST_ELEMENT_CLASS(klass), raw_video_caps);
  klass->set_caps = [](Parent* t, GstCaps* input, GstCaps*) -> gboolean {
    return guarded(t, false, [&] { return filter_of(t).accept_input(input); });
  };
  // The pictures go on in the same memory, so downstream says what that may be.
  klass->propose_allocation = [](Parent* t, GstQuery*, GstQuery* query) -> gboolean {
    gst_pad_peer_query(t->srcpad, query);
    ask_for_meta(query);
    return TRUE;
  };
  klass->sink_event = [](Parent* t, GstEvent* event) {
    const GstEventType type = GST_EVENT_TYPE(event);
    if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
      filter_of(t).forget_pictures();
    }
    if (type == GST_EVENT_CAPS) bridge_deinterlacers(t->sinkpad);
    return base_class()->sink_event(t, event);
  };
  klass->transform_ip = [](Parent* t, GstBuffer* buffer) {
    return guarded(t, GST_FLOW_ERROR, [&] {
      if (!filter_of(t).accept_matrix(buffer)) return GST_FLOW_NOT_NEGOTIATED;
      filter_of(t).process(buffer);
      ++filter_of(t).pictures_;
      return GST_FLOW_OK;
    });
  };
}

GstBaseTransformClass* InPlaceFilter::base_class() {
  return GST_BASE_TRANSFORM_CLASS(g_type_class_peek(parent_type()));
}

InPlaceFilter::InPlaceFilter(GstElement* element, std::vector<colour::Transfer> transfers,
                             const char* advice)
    : Element(element), transfers_(std::move(transfers)), advice_(advice) {}

std::optional<InPlaceFilter::Input> InPlaceFilter::read_caps(GstCaps* caps) {
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) return std::nullopt;
  const auto [signal, remark] = media::input_colour(gst_caps_get_structure(caps, 0), transfers_);
  if (!signal) {
    refuse(remark + " " + advice_);
    return std::nullopt;
  }
  if (!remark.empty()) notice(remark);
  return Input{own(gst_caps_ref(caps)), info, *signal};
}

bool InPlaceFilter::accept_input(GstCaps* caps) {
  std::optional<Input> input = read_caps(caps);
  if (!input) return false;
  input_ = *std::move(input);
  stated_signal_ = input_.signal;
  follow_input();
  return true;
}

std::optional<colour::Signal> InPlaceFilter::read_matrix(GstBuffer* buffer,
                                                         const GstStructure* caps,
                                                         const colour::Signal& stated) {
  const auto [signal, remark] = media::with_matrix_of(buffer, caps, stated);
  if (!signal) {
    refuse(remark + ".");
  } else if (!remark.empty()) {
    notice(remark);
  }
  return signal;
}

bool InPlaceFilter::accept_matrix(GstBuffer* buffer) {
  const auto signal = read_matrix(buffer, input_.fields(), stated_signal_);
  if (signal && std::exchange(input_.signal, *signal) != *signal) follow_input();
  return signal.has_value();
}

bool InPlaceFilter::with_frame(GstBuffer* buffer, GstMapFlags access,
                               const std::function<void(const GstVideoFrame&)>& use) {
  const bool readable = input_.with_frame(buffer, access, use);
  if (!readable) ++unreadable_;
  return readable;
}

bool InPlaceFilter::Input::with_frame(GstBuffer* buffer, GstMapFlags access,
                                      const std::function<void(const GstVideoFrame&)>& use) const {
  // A video meta states its own layout.
  const bool is_large_enough =
      gst_buffer_get_video_meta(buffer) || gst_buffer_get_size(buffer) >= info.size;
  const auto flags = static_cast<GstMapFlags>(int{access} | GST_VIDEO_FRAME_MAP_FLAG_NO_REF);
  GstVideoFrame frame;
  if (!is_large_enough || !gst_video_frame_map(&frame, &info, buffer, flags)) return false;
  const std::unique_ptr<GstVideoFrame, decltype(&gst_video_frame_unmap)> mapped(
      &frame, gst_video_frame_unmap);
  use(frame);
  return true;
}

}  // namespace hdrcast::common
