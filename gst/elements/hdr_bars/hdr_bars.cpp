// hdr-bars: a source of test bars at reference levels, in PQ, HLG or SDR as downstream's caps say.
//
//   gst-launch-1.0 hdr-bars ! video/x-raw,colorimetry=bt2100-hlg ! fakesink
#include <gst/base/gstpushsrc.h>

#include "common/gobject_type.h"
#include "common/log_text.h"
#include "common/negotiation.h"
#include "common/pads.h"
#include "common/video_frame.h"
#include "core/drawing/bars.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using common::guarded;
using common::own;
using common::Ptr;

constexpr const char* bars_caps = "video/x-raw, " HDRCAST_RAW_VIDEO_FIELDS
                                  ", interlace-mode = (string) { progressive, interleaved }";

struct Settings {
  bool is_live = false;
  bool motion = true;
  Duration duration = Duration::max();
};

class HdrBars final : public common::Element {
 public:
  using Parent = GstPushSrc;
  using ParentClass = GstPushSrcClass;
  static GType parent_type() { return GST_TYPE_PUSH_SRC; }
  static constexpr common::Description description{
      "hdr-bars", "GstHdrBars", "HDR test bars", "Source/Video",
      "Gives colour bars, PLUGE, a ramp and a moving block at reference levels, in PQ, HLG or SDR"};

  static void init_class(GstPushSrcClass* klass, std::vector<common::Property>& properties) {
    common::PropertyTable table(properties, &HdrBars::settings_);
    table.add({"is-live", "Is live", "Give each picture at its time, as a camera does"},
              &Settings::is_live);
    common::after_setting<HdrBars>(properties, [](HdrBars& bars) {
      gst_base_src_set_live(bars.source(), bars.settings_.copy().is_live);
    });
    table.add({"motion", "Motion", "Show the moving block"}, &Settings::motion);
    table.add({"duration", "Duration", "When the stream ends, in ns (-1: never)"},
              &Settings::duration);

    common::add_pad_template(GST_ELEMENT_CLASS(klass), "src", GST_PAD_SRC,
                             own(gst_caps_from_string(bars_caps)));

    auto* base = GST_BASE_SRC_CLASS(klass);
    base->fixate = [](GstBaseSrc* s, GstCaps* offers) {
      return guarded<GstCaps*>(s, nullptr, [&] { return of(s).choose(own(offers)).release(); });
    };
    base->set_caps = [](GstBaseSrc* s, GstCaps* caps) -> gboolean {
      return guarded(s, false, [&] { return of(s).accept(caps); });
    };
    base->is_seekable = [](GstBaseSrc* s) -> gboolean { return !gst_base_src_is_live(s); };
    base->event = [](GstBaseSrc* s, GstEvent* event) -> gboolean {
      return !is_reverse_seek(event) && base_class()->event(s, event);
    };
    base->do_seek = [](GstBaseSrc* s, GstSegment* segment) -> gboolean {
      segment->time = segment->start;
      of(s).seek(segment->position);
      return TRUE;
    };
    base->query = [](GstBaseSrc* s, GstQuery* query) -> gboolean {
      return of(s).answer(query) || base_class()->query(s, query);
    };
    base->get_times = [](GstBaseSrc* s, GstBuffer* buffer, GstClockTime* start, GstClockTime* end) {
      *start = gst_base_src_is_live(s) ? GST_BUFFER_PTS(buffer) : GST_CLOCK_TIME_NONE;
      *end = GST_CLOCK_TIME_NONE;
    };
    klass->create = [](GstPushSrc* s, GstBuffer** buffer) {
      return guarded(s, GST_FLOW_ERROR, [&] {
        *buffer = of(s).next_picture().release();
        return *buffer ? GST_FLOW_OK : GST_FLOW_EOS;
      });
    };
  }

  explicit HdrBars(GstElement* element) : Element(element) {
    gst_base_src_set_format(source(), GST_FORMAT_TIME);
  }

  void start() override {
    Element::start();
    state_ = {};
  }

 private:
  struct State {
    Ptr<GstCaps> caps;
    GstVideoInfo info{};
    Ptr<GstBuffer> bars;
    std::optional<drawing::MovingBlock> block;
    GstClockTime origin = 0;  // Where the frame rate last changed.
    std::uint64_t frame = 0;  // The next, counted from there.
  };

  static HdrBars& of(gpointer object) { return common::impl_of<HdrBars>(object); }
  static GstBaseSrcClass* base_class() {
    return GST_BASE_SRC_CLASS(g_type_class_peek(GST_TYPE_PUSH_SRC));
  }
  [[nodiscard]] GstBaseSrc* source() const { return GST_BASE_SRC(element()); }

  static bool is_reverse_seek(GstEvent* event) {
    double rate = 1;
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK) {
      gst_event_parse_seek(event, &rate, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
    }
    return rate < 0;
  }

  [[nodiscard]] Ptr<GstCaps> choose(Ptr<GstCaps> offers) const {
    const auto downstream = own(gst_pad_peer_query_caps(source()->srcpad, nullptr));
    offers = own(gst_caps_make_writable(offers.release()));
    for (guint i = 0; i < gst_caps_get_size(offers.get()); ++i) {
      GstStructure* offer = gst_caps_get_structure(offers.get(), i);
      gst_structure_fixate_field_nearest_int(offer, "width", 1920);
      gst_structure_fixate_field_nearest_int(offer, "height", 1080);
      gst_structure_fixate_field_string(offer, "interlace-mode", "progressive");
      if (gst_structure_has_field(offer, "pixel-aspect-ratio")) {
        gst_structure_fixate_field_nearest_fraction(offer, "pixel-aspect-ratio", 1, 1);
      } else {
        gst_structure_set(offer, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, nullptr);
      }
    }
    const auto usual = own(gst_caps_from_string("video/x-raw,format=I420_10LE,framerate=25/1"));
    const auto preferred = common::with_preferred_colorimetry(offers.get(), downstream.get());
    for (const GstCaps* choices : {preferred.get(), offers.get()}) {
      auto caps = common::choose_output(
          usual.get(), choices, {.transfers = {Transfer::pq, Transfer::hlg, Transfer::sdr}},
          {metadata::MasteringDisplay::bt2020(drawing::bars_peak, 0)});
      if (caps) return caps;
    }
    throw std::invalid_argument(
        "hdr-bars gives SDR, or HDR in BT.2020: ask for a colorimetry such as bt2100-pq, "
        "bt2100-hlg or bt709.");
  }

  void draw_on(GstBuffer* buffer, const auto& draw) const {
    GstVideoFrame frame;
    if (!gst_video_frame_map(&frame, &state_.info, buffer, GST_MAP_READWRITE)) {
      throw std::runtime_error("There is no memory for a picture.");
    }
    const std::unique_ptr<GstVideoFrame, decltype(&gst_video_frame_unmap)> mapped(
        &frame, gst_video_frame_unmap);
    draw(common::target_frame(frame, state_.info, state_.caps.get()));
  }

  bool accept(GstCaps* caps) {
    GstVideoInfo info;
    constexpr std::array transfers{Transfer::pq, Transfer::hlg, Transfer::sdr};
    const auto signal = media::input_colour(gst_caps_get_structure(caps, 0), transfers).signal;
    if (!signal || !gst_video_info_from_caps(&info, caps)) return false;
    HDRCAST_LOG(*this, INFO, "gives %s: %" GST_PTR_FORMAT, common::log_text(*signal).c_str(), caps);
    state_ = {own(gst_caps_ref(caps)), info,
              own(gst_buffer_new_wrapped(g_malloc0(info.size), info.size)),
              drawing::MovingBlock(*signal, info.width, info.height), time_of(state_.frame)};
    frame_time_ = time_of(1) - time_of(0);
    draw_on(state_.bars.get(), [&](const auto& frame) { drawing::draw_bars(frame, *signal); });
    return true;
  }

  [[nodiscard]] GstClockTime time_of(std::uint64_t frame) const {
    const GstVideoInfo& info = state_.info;
    if (info.fps_n == 0) return state_.origin;
    return state_.origin + gst_util_uint64_scale(frame, info.fps_d * GST_SECOND, info.fps_n);
  }

  void seek(GstClockTime time) {
    const GstVideoInfo& info = state_.info;
    const bool counts = info.fps_n > 0;
    state_.origin = counts ? 0 : time;
    // A picture's time is rounded down, so it can be a nanosecond early.
    state_.frame =
        counts ? gst_util_uint64_scale(time + 1, info.fps_n, info.fps_d * GST_SECOND) : 0;
  }

  bool answer(GstQuery* query) const {
    if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
      gst_query_set_latency(query, gst_base_src_is_live(source()), frame_time_,
                            GST_CLOCK_TIME_NONE);
      return true;
    }
    const Duration duration = settings_.copy().duration;
    if (GST_QUERY_TYPE(query) != GST_QUERY_DURATION || duration == Duration::max()) return false;
    GstFormat format{};
    gst_query_parse_duration(query, &format, nullptr);
    if (format == GST_FORMAT_TIME) gst_query_set_duration(query, format, duration.count());
    return format == GST_FORMAT_TIME;
  }

  // Null at the end. With a frame rate of 0 there is one picture.
  Ptr<GstBuffer> next_picture() {
    const Settings settings = settings_.copy();
    const Duration time(time_of(state_.frame));
    const bool still = state_.info.fps_n == 0;
    if (time >= settings.duration || (still && state_.frame > 0)) return nullptr;

    auto buffer =
        own((settings.motion ? gst_buffer_copy_deep : gst_buffer_copy)(state_.bars.get()));
    if (settings.motion) {
      draw_on(buffer.get(), [&](const auto& frame) { state_.block.value().draw(frame, time); });
    }
    GST_BUFFER_PTS(buffer.get()) = time.count();
    const GstClockTime end = time_of(++state_.frame);
    if (!still) GST_BUFFER_DURATION(buffer.get()) = end - time.count();
    if (GST_VIDEO_INFO_IS_INTERLACED(&state_.info) &&
        GST_VIDEO_INFO_FIELD_ORDER(&state_.info) != GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST) {
      GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
    }
    ++pictures_;
    return buffer;
  }

  common::Shared<Settings> settings_;
  State state_;
  std::atomic<GstClockTime> frame_time_ = 0;  // Queries come from any thread.
  Counter pictures_{*this, "pictures"};
};

}  // namespace

bool register_hdr_bars(GstPlugin* plugin) {
  return common::GObjectType<HdrBars>::register_in(plugin);
}

}  // namespace hdrcast::elements
