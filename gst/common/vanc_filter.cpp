#include "common/vanc_filter.h"

#include <algorithm>

namespace hdrcast::common {
namespace {

// GStreamer's parser needs a whole group of pixels, and a packet's header more.
constexpr int narrowest_line = 48;

void add_to_height(GstStructure* caps, int rows) {
  int height = 0;
  if (rows == 0) return;
  if (gst_structure_get_int(caps, "height", &height) && height + gint64{rows} > 0 &&
      height + gint64{rows} <= G_MAXINT) {
    gst_structure_set(caps, "height", G_TYPE_INT, height + rows, nullptr);
  } else {
    gst_structure_remove_field(caps, "height");
  }
}

std::optional<std::string> objection_to(const GstVideoInfo& info, int input_rows, int output_rows) {
  if (input_rows == 0 && output_rows == 0) {
    if (has_ancillary_meta) return std::nullopt;
    return "GStreamer before 1.24 has no GstAncillaryMeta, so the packets need VANC lines in the "
           "frame. Set vanc-lines, or add-lines of hdr-anc-insert.";
  }
  if (GST_VIDEO_INFO_FORMAT(&info) != GST_VIDEO_FORMAT_v210 || info.width < narrowest_line) {
    return "VANC lines need the format v210, at least 48 pixels wide.";
  }
  if (input_rows > info.height || info.height - input_rows + output_rows == 0) {
    return "vanc-lines is " + std::to_string(input_rows) + ", but the frame has only " +
           std::to_string(info.height) + " rows.";
  }
  if (GST_VIDEO_INFO_IS_INTERLACED(&info) && (input_rows - output_rows) % 2 != 0) {
    return "An odd number of lines would swap the fields. Add or remove an even number.";
  }
  return std::nullopt;
}

}  // namespace

void VancFilter::init_class(GstElementClass* klass) { add_pad_templates(klass, "video/x-raw"); }

void VancFilter::start() {
  LateCapsFilter::start();
  state_ = {};
  forget_pictures();
}

Ptr<GstBuffer> VancFilter::resized(Ptr<GstBuffer> buffer) const {
  const int added = state_.rows.output - state_.rows.input;
  if (added == 0) return buffer;
  auto result = own(gst_buffer_new_allocate(nullptr, state_.output.size, nullptr));
  gst_buffer_copy_into(result.get(), buffer.get(), GST_BUFFER_COPY_METADATA, 0, -1);
  const VancRows from(buffer.get(), state_.input, GST_MAP_READ);
  const VancRows to(result.get(), state_.output, GST_MAP_WRITE);
  for (int index = 0; index < state_.output.height; ++index) {
    const std::span row(to.row(index).data(), static_cast<std::size_t>(state_.output.stride[0]));
    const ByteView kept = index < added ? ByteView{} : from.row(index - added);
    std::fill(std::ranges::copy(kept, row.begin()).out, row.end(), 0);
  }
  to.blank(added);
  return result;
}

GstFlowReturn VancFilter::chain(Ptr<GstBuffer> buffer) {
  return LateCapsFilter::chain(own(gst_buffer_make_writable(buffer.release())));
}

bool VancFilter::answer(GstPad* pad, GstQuery* query) const {
  // Downstream has not seen the caps yet, so it cannot offer a pool.
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
    ask_for_meta(query);
    return true;
  }
  if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS) return LateCapsFilter::answer(pad, query);
  const Rows rows = wanted_rows();
  const int added = rows.output - rows.input;
  const bool has_lines = rows.input > 0 || rows.output > 0;
  const auto ours =
      own(gst_caps_from_string(has_lines ? "video/x-raw,format=v210" : "video/x-raw"));
  const bool asks_sink = pad == sink_pad();
  auto caps = peer_caps(asks_sink ? source_pad() : sink_pad(), ours);
  for (guint index = 0; index < gst_caps_get_size(caps.get()); ++index) {
    add_to_height(gst_caps_get_structure(caps.get(), index), asks_sink ? -added : added);
  }
  answer_with(std::move(caps), query);
  return true;
}

void VancFilter::follow(GstEventType event) {
  if (event != GST_EVENT_EOS) forget_pictures();
}

bool VancFilter::accept_caps(GstCaps* caps) {
  const Rows rows = state_.rows = wanted_rows();
  GstVideoInfo& input = state_.input;
  if (!gst_video_info_from_caps(&input, caps)) return false;
  if (const auto objection = objection_to(input, rows.input, rows.output)) {
    refuse(*objection);
    return false;
  }
  HDRCAST_LOG(*this, INFO, "%d VANC lines in and %d out, so the packets are %s: %" GST_PTR_FORMAT,
              rows.input, rows.output, rows.input + rows.output > 0 ? "in the frame" : "metas",
              caps);
  const auto output = own(gst_caps_copy(caps));
  add_to_height(gst_caps_get_structure(output.get(), 0), rows.output - rows.input);
  return gst_video_info_from_caps(&state_.output, output.get());
}

Ptr<GstCaps> VancFilter::output_caps(const GstCaps* input) {
  auto caps = own(gst_caps_copy(input));
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  add_to_height(structure, state_.rows.output - state_.rows.input);
  describe(structure);
  return caps;
}

}  // namespace hdrcast::common
