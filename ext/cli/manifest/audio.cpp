#include "cli/manifest/audio.h"

#include <gst/app/app.h>
#include <gst/pbutils/pbutils.h>

#include <algorithm>
#include <mutex>

#include "cli/errors.h"
#include "cli/io/pipeline.h"

namespace hdrcast::manifest {
namespace {

using common::own;

constexpr std::uint64_t bytes_to_see = 8 << 20;

struct Found {
  std::mutex mutex;
  CodecList codecs;
  int open_pads = 0;
  GstBus* bus = nullptr;
};

std::string mime_codec(GstCaps* caps) {
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  int layer = 0;
  // GStreamer takes all MPEG audio for AAC.
  if (gst_structure_get_int(structure, "layer", &layer))
    return "mp4a.40." + std::to_string(31 + layer);
  if (gst_structure_has_name(structure, "audio/x-ac3")) return "ac-3";
  if (gst_structure_has_name(structure, "audio/x-eac3")) return "ec-3";
  std::string codec = common::take_string(gst_codec_utils_caps_get_mime_codec(caps));
  if (codec != "mp4a.40") return codec;
  // ADTS has no codec_data.
  const bool main = g_strcmp0(gst_structure_get_string(structure, "profile"), "main") == 0;
  return main ? "mp4a.40.1" : "mp4a.40.2";
}

void note_audio(GstEvent* event, Found& found) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  if (g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), "audio/")) {
    add_once(found.codecs, mime_codec(caps));
  }
}

GstPadProbeReturn on_data(GstPad*, GstPadProbeInfo* info, gpointer data) {
  if ((info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) == 0) return GST_PAD_PROBE_DROP;
  auto& found = *static_cast<Found*>(data);
  const std::scoped_lock lock(found.mutex);
  GstEvent* event = gst_pad_probe_info_get_event(info);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) note_audio(event, found);
  // With no sinks, the pipeline never reports the end itself.
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS && --found.open_pads == 0) {
    gst_bus_post(found.bus, gst_message_new_eos(nullptr));
  }
  return GST_PAD_PROBE_OK;
}

void on_pad(GstElement*, GstPad* pad, Found* found) {
  const std::scoped_lock lock(found->mutex);
  ++found->open_pads;
  if (const auto caps = own(gst_pad_get_sticky_event(pad, GST_EVENT_CAPS, 0))) {
    note_audio(caps.get(), *found);
  }
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_data, found, nullptr);
}

void push_start_of(const std::filesystem::path& path, GstElement* source) {
  if (path.empty()) return;
  const Bytes bytes = files::InputFile(path).start(bytes_to_see);
  gst_app_src_push_buffer(GST_APP_SRC(source), gst_buffer_new_memdup(bytes.data(), bytes.size()));
}

}  // namespace

CodecList audio_codecs(std::span<const Segment> segments) {
  const auto segment = std::ranges::find_if(segments, [](const Segment& s) {
    std::error_code unreadable;
    return is_regular_file(s.media, unreadable);
  });
  if (segment == segments.end()) return {};

  Found found;
  io::Pipeline pipeline("appsrc name=in max-bytes=0 ! parsebin name=parser");
  const auto bus = own(gst_element_get_bus(pipeline.get()));
  found.bus = bus.get();
  g_signal_connect(pipeline.element("parser"), "pad-added", G_CALLBACK(on_pad), &found);
  pipeline.play();
  push_start_of(segment->initialisation, pipeline.element("in"));
  push_start_of(segment->media, pipeline.element("in"));
  gst_app_src_end_of_stream(GST_APP_SRC(pipeline.element("in")));
  // Its errors are about the cut, or about video that we read ourselves.
  own(gst_bus_timed_pop_filtered(bus.get(), 10 * GST_SECOND,
                                 static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR)));
  const std::scoped_lock lock(found.mutex);
  std::ranges::sort(found.codecs);
  return found.codecs;
}

}  // namespace hdrcast::manifest
