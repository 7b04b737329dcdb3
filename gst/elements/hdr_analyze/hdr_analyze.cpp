// hdr-analyze: measures PQ or HLG pictures, and attaches dynamic metadata that describes them.
//
//   gst-launch-1.0 videotestsrc ! video/x-raw,format=I420_10LE,colorimetry=bt2100-pq
//       ! hdr-analyze formats=hdr-vivid+st2094-10 ! x265enc ! h265parse ! sei-insert ! fakesink
#include <stdexcept>

#include "common/in_place_filter.h"
#include "common/pixel_properties.h"
#include "common/video_frame.h"
#include "core/analysis/analyzer.h"
#include "core/analysis/meter.h"
#include "core/formats/st2094_10/trims.h"
#include "elements/elements.h"
#include "elements/hdr_analyze/negotiation.h"
#include "hdrmeta/content.h"
#include "hdrmeta/stock_meta.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using common::choice;
using common::guarded;
using common::own;
using common::Ptr;

enum class VividMode : std::uint8_t { statistics, curve };
enum class Hdr10PlusProfile : std::uint8_t { a, b };

struct Settings {
  metadata::FormatSet formats = analysis::Recipe{}.formats;
  VividMode vivid_mode = VividMode::statistics;
  Hdr10PlusProfile hdr10plus_profile = Hdr10PlusProfile::a;
  double target_peak = analysis::Recipe{}.target_peak;
  std::string trims;
  std::chrono::nanoseconds smoothing = analysis::Recipe{}.smoothing;
  bool detect_bars = true;
  bool exact = false;
  pixel::Backend backend = pixel::Backend::automatic;
  unsigned threads = 0;
};

struct State {
  GstVideoColorimetry colorimetry{};
  analysis::SourceLight source;
  Settings settings;  // For the current picture.
  std::vector<st2094_10::TrimPass> trims;
  analysis::Meter meter;
  analysis::Analyzer analyzer;
};

class HdrAnalyze final : public common::InPlaceFilter {
 public:
  static constexpr common::Description description{
      "hdr-analyze", "GstHdrAnalyze", "HDR analyser", "Filter/Analyzer/Video",
      "Makes HDR Vivid, ST 2094-10 and HDR10+ metadata from PQ or HLG video"};

  static void init_class(GstBaseTransformClass* klass, std::vector<common::Property>& properties) {
    InPlaceFilter::init_class(klass);
    add_properties(properties);
    klass->transform_caps = [](Parent*, GstPadDirection, GstCaps* caps, GstCaps* filter) {
      return hdr_analyze::caps_across(caps, filter).release();
    };
    // The base class puts downstream's order first, whatever transform_caps says.
    klass->query = [](Parent* t, GstPadDirection direction, GstQuery* query) -> gboolean {
      if (!base_class()->query(t, direction, query)) return FALSE;
      if (direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
        GstCaps* caps = nullptr;
        gst_query_parse_caps_result(query, &caps);
        gst_query_set_caps_result(query, hdr_analyze::deep_formats_first(caps).get());
      }
      return TRUE;
    };
    klass->fixate_caps = [](Parent* t, GstPadDirection, GstCaps* input, GstCaps* offers) {
      const auto added = analysis::makeable(self(t).settings_.copy().formats);
      return hdr_analyze::choose_output(input, own(offers), added).release();
    };
    klass->submit_input_buffer = [](Parent* t, gboolean discont, GstBuffer* buffer) {
      return guarded(t, GST_FLOW_ERROR, [&] { return self(t).submit(own(buffer), discont); });
    };
  }

  explicit HdrAnalyze(GstElement* element)
      : InPlaceFilter(element, {Transfer::pq, Transfer::hlg},
                      "hdr-analyze takes PQ or HLG. For SDR, remove it; if the picture is really "
                      "HDR, set colorimetry=bt2100-pq or bt2100-hlg in the caps.") {}

  void start() override {
    InPlaceFilter::start();
    state_ = State();
  }

 private:
  static HdrAnalyze& self(gpointer object) { return common::impl_of<HdrAnalyze>(object); }

  static void add_properties(std::vector<common::Property>& properties) {
    common::PropertyTable table(properties, &HdrAnalyze::settings_);
    table.add({"formats", "Formats", "What to make: any of hdr-vivid, st2094-10 and hdr10plus"},
              &Settings::formats);
    table.add({"vivid-mode", "HDR Vivid mode", "What HDR Vivid messages hold"},
              &Settings::vivid_mode, "HdrcastVividMode",
              {choice(VividMode::statistics, "Statistics alone", "statistics"),
               choice(VividMode::curve, "Also curves for an HDR and an SDR display", "curve")});
    table.add({"hdr10plus-profile", "HDR10+ profile", "What HDR10+ messages hold"},
              &Settings::hdr10plus_profile, "HdrcastHdr10PlusProfile",
              {choice(Hdr10PlusProfile::a, "Statistics alone", "a"),
               choice(Hdr10PlusProfile::b, "Also a curve", "b")});
    table.add({"target-peak", "Target peak",
               "The peak in cd/m² of the HDR display that curves are made for"},
              &Settings::target_peak, 200, 4000);
    table.add({"trims", "Trims",
               "ST 2094-10 level 2, such as \"target=100,slope=1.1,offset=0,power=0.9,"
               "chroma-weight=0,saturation-gain=0;target=600,slope=1.02\""},
              &Settings::trims);
    table.add({"smoothing", "Smoothing",
               "The time constant of the filter within a scene, in ns (0: no filter)"},
              &Settings::smoothing);
    table.add({"detect-bars", "Detect bars", "Find black bars, and leave them out"},
              &Settings::detect_bars);
    table.add({"exact", "Exact", "Measure every pixel, instead of about half a million"},
              &Settings::exact);
    common::add_pixel_properties(table);
  }

  void forget_pictures() override {
    state_.meter.forget();
    state_.analyzer.forget();
  }

  void follow_input() override {
    state_.colorimetry = media::colorimetry_of(input().fields());
    if (input().signal.transfer == Transfer::pq)
      state_.colorimetry.transfer = GST_VIDEO_TRANSFER_SMPTE2084;
    const analysis::SourceLight source{input().signal};
    if (std::exchange(state_.source, source) != source) forget_pictures();
  }

  // Takes the settings before the base class negotiates, so that caps and meta change together.
  GstFlowReturn submit(Ptr<GstBuffer> buffer, bool discont) {
    auto* transform = GST_BASE_TRANSFORM(element());
    follow_controllers(transform->segment, buffer.get());
    const Settings before = std::exchange(state_.settings, settings_.copy());
    const Settings& now = state_.settings;
    if (now.formats != before.formats || frame_number() == 0) {
      gst_base_transform_reconfigure_src(transform);
      if (analysis::makeable(now.formats) != now.formats) {
        notice(
            "hdr-analyze does not make SL-HDR. Take it out of formats; slhdr-pre makes SL-HDR1.");
      }
    }
    if (now.trims != before.trims) read_trims(now.trims);
    return base_class()->submit_input_buffer(transform, discont, buffer.release());
  }

  void read_trims(const std::string& text) {
    try {
      state_.trims = st2094_10::parse_trims(text);
    } catch (const std::invalid_argument& error) {
      report_fault(std::string("trims: ") + error.what() + "; the trims stay as they were",
                   frame_number());
    }
  }

  std::optional<analysis::Statistics> measure(GstBuffer* buffer) {
    std::optional<analysis::Statistics> picture;
    with_frame(buffer, GST_MAP_READ, [&](const GstVideoFrame& frame) {
      const Settings& s = state_.settings;
      picture = state_.meter.measure(
          common::source_frame(frame, input().info, input().caps.get()), state_.source,
          {s.exact, s.detect_bars, s.backend, static_cast<int>(s.threads)});
    });
    return picture;
  }

  // The buffer is writable so as to take the meta. Its memory is only read.
  void process(GstBuffer* buffer) override {
    const std::optional<analysis::Statistics> picture = measure(buffer);
    if (!picture) {
      notice("A buffer does not hold the picture that the caps describe. It goes on unmeasured.");
      return;
    }
    max_cll_.raise_to(colour::nits_from_pq(picture->max_rgb.max()));
    max_fall_.raise_to(picture->max_rgb.mean_nits());

    const Settings& s = state_.settings;
    metadata::FormatSet curves;
    curves[index_of(metadata::Format::hdr_vivid)] = s.vivid_mode == VividMode::curve;
    curves[index_of(metadata::Format::hdr10plus)] = s.hdr10plus_profile == Hdr10PlusProfile::b;
    const auto [messages, cut] = state_.analyzer.follow(
        *picture, media::duration_of(buffer, input().fields()),
        {s.formats, curves, s.target_peak, state_.trims, s.detect_bars, s.smoothing});
    if (cut) ++scene_cuts_;
    if (messages.begin() != messages.end()) attach(buffer, messages);
  }

  void attach(GstBuffer* buffer, const metadata::Messages& messages) {
    metadata::PictureMetadata& content = meta::edit(buffer);
    // The meta has one colorimetry, so what described other colours cannot stay beside ours.
    const GstVideoColorimetry described = meta::to_colorimetry(content.colour);
    if (!media::describes(described, state_.colorimetry)) {
      if (content.formats().any()) {
        notice("The input's metadata describes colorimetry " + media::to_string(described) +
               ", but the picture is " + media::to_string(state_.colorimetry) +
               ", so it is removed.");
      }
      content = {};
      meta::drop_stock_meta(buffer, metadata::FormatSet().set());
    }
    meta::drop_stock_meta(buffer, state_.settings.formats);
    for (const metadata::MessagePtr& message : messages) content.add(message);
    hdrcast_buffer_set_colorimetry(buffer, &state_.colorimetry);
    if (input().signal.model == colour::Model::ictcp) content.colour.matrix = media::ictcp_matrix;

    // Encoders keep their first caps, so only the meta takes a change to sei-insert. What was read
    // from a stream is more exact than the caps, and stays.
    const GstStructure* caps = input().fields();
    if (!content.source || !content.mastering) content.mastering = media::mastering_of(caps);
    if (!content.source || !content.light_level) content.light_level = media::light_level_of(caps);
  }

  common::Shared<Settings> settings_;
  State state_;
  Counter scene_cuts_{*this, "scene-cuts"};
  Maximum max_cll_{*this, "max-cll"};
  Maximum max_fall_{*this, "max-fall"};
};

}  // namespace

bool register_hdr_analyze(GstPlugin* plugin) {
  return common::GObjectType<HdrAnalyze>::register_in(plugin);
}

}  // namespace hdrcast::elements
