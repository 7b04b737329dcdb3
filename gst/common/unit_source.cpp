#include "common/unit_source.h"

#include <utility>

#include "media/codec_caps.h"

namespace hdrcast::common {

using codecs::Id;

void UnitSource::init_class(GstElementClass* klass, const char* sink_caps, bool with_av1) {
  const auto caps = own(gst_caps_new_empty());
  for (const Id codec : {Id::h264, Id::h265, Id::h266, Id::avs2, Id::avs3, Id::av1}) {
    if (with_av1 || codec != Id::av1)
      gst_caps_append(caps.get(), media::coded_caps_of(codec, {}).release());
  }
  add_pad_template(klass, "sink", GST_PAD_SINK, own(gst_caps_from_string(sink_caps)));
  add_pad_template(klass, "src", GST_PAD_SRC, caps);
}

UnitSource::UnitSource(GstElement* element) : PadElement(element) {
  gst_pad_use_fixed_caps(source_pad());
}

// Upstream knows only bytes, which mean nothing downstream.
bool UnitSource::answer(GstPad* pad, GstQuery* query) const {
  if (pad != source_pad() || GST_QUERY_TYPE(query) != GST_QUERY_SEEKING) {
    return PadElement::answer(pad, query);
  }
  deny_seeking(query);
  return true;
}

void UnitSource::start() {
  PadElement::start();
  state_ = {};
  reset();
}

GstFlowReturn UnitSource::chain(Ptr<GstBuffer> buffer) {
  GstClockTime time = GST_BUFFER_PTS(buffer.get());
  if (const auto& segment = state_.input_segment) {
    time = gst_segment_to_running_time(&*segment, GST_FORMAT_TIME, time);
  }
  if (time <= G_MAXINT64) state_.arrival = Duration(time);
  if (!state_.segment && state_.arrival) state_.played = state_.arrival->count();
  state_.flow = GST_FLOW_OK;
  return take(MappedBuffer(buffer.get()).bytes()) ? state_.flow : GST_FLOW_ERROR;
}

bool UnitSource::handle_event(Ptr<GstEvent> event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS: {
      const GstStructure* caps = gst_caps_get_structure(caps_in(event.get()), 0);
      state_.announced = codecs::id_of_media_type(gst_structure_get_name(caps));
      return true;
    }
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment(event.get(), &state_.input_segment.emplace());
      if (state_.input_segment->format != GST_FORMAT_TIME) state_.input_segment.reset();
      return true;
    case GST_EVENT_GAP:
      return true;
    case GST_EVENT_FLUSH_STOP:
      state_ = {.announced = state_.announced};
      reset();
      break;
    case GST_EVENT_EOS:
      // If downstream has had enough, the input was stopped anywhere, and nothing was lost.
      if (std::exchange(state_.flow, GST_FLOW_OK) != GST_FLOW_EOS && finish()) {
        report_last_flow(state_.flow);
      }
      reset();
      break;
    default:
      // Tags and the like may not come before the caps.
      if (!state_.segment && GST_EVENT_IS_STICKY(event.get()) &&
          GST_EVENT_TYPE(event.get()) > GST_EVENT_SEGMENT) {
        return true;
      }
  }
  return forward(std::move(event));
}

UnitSource::Output UnitSource::make_output(Id codec, ByteView data, codecs::AccessUnit& unit) {
  if (!state_.codec || state_.codec_id != codec) state_.codec = codecs::make_codec(codec);
  state_.codec_id = codec;
  unit = state_.codec->read_head(data);
  return {media::coded_buffer(data, unit.entry_point), codec, unit.format};
}

void UnitSource::start_segment(Duration start, Duration stream_time, std::optional<Duration> base) {
  GstSegment& segment = state_.segment.emplace();
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = segment.position = start.count();
  segment.time = stream_time.count();
  segment.base = base ? base->count() : state_.played;
  state_.segment_is_due = true;
}

void UnitSource::describe(const Output& output) {
  const codecs::VideoFormat& format = output.format;
  if (state_.described && state_.described->first == output.codec &&
      (format.width == 0 || state_.described->second == format)) {
    return;
  }
  state_.described = {output.codec, format};
  const auto caps = media::coded_caps_of(output.codec, {}, format);
  // A refusal of the caps shows in the result of the push.
  gst_pad_push_event(source_pad(), gst_event_new_caps(caps.get()));
}

void UnitSource::send(Output output) {
  if (state_.flow != GST_FLOW_OK) return;
  describe(output);
  GstBuffer* buffer = output.buffer.get();
  if (!state_.segment) start_segment({}, {});
  const GstSegment segment = state_.segment.value_or(GstSegment{});
  if (std::exchange(state_.segment_is_due, false)) {
    gst_pad_push_event(source_pad(), gst_event_new_segment(&segment));
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
  }
  GstClockTime end = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (GST_CLOCK_TIME_IS_VALID(end)) {
    if (GST_BUFFER_DURATION_IS_VALID(buffer)) end += GST_BUFFER_DURATION(buffer);
    state_.played = std::max(state_.played, end);
  }
  ++units_;
  state_.flow = push(std::move(output.buffer));
}

}  // namespace hdrcast::common
