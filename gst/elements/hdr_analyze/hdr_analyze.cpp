// hdr-analyze: measures PQ or HLG pictures, and attaches dynamic metadata that describes them.
// It keeps one output signal, and converts a source that differs from it.
//
//   gst-launch-1.0 hdr-bars ! video/x-raw,colorimetry=bt2100-pq
//       ! hdr-analyze formats=hdr-vivid+st2094-10 ! x265enc option-string=open-gop=0
//       ! h265parse ! sei-insert ! fakesink
#include <stdexcept>

#include "common/in_place_filter.h"
#include "common/log_text.h"
#include "common/negotiation.h"
#include "common/pixel_properties.h"
#include "common/raw_picture.h"
#include "common/service.h"
#include "common/video_frame.h"
#include "core/analysis/analyzer.h"
#include "core/analysis/meter.h"
#include "core/formats/st2094_10/trims.h"
#include "core/metadata/syntax.h"
#include "elements/elements.h"
#include "elements/hdr_analyze/converter.h"
#include "elements/hdr_analyze/negotiation.h"
#include "hdrmeta/content.h"
#include "hdrmeta/stock_meta.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using common::choice;
using common::FrameRate;
using common::guarded;
using common::log_text;
using common::own;
using common::Ptr;
using hdr_analyze::Converter;

enum class VividMode : std::uint8_t { statistics, curve };
enum class Hdr10PlusProfile : std::uint8_t { a, b };

struct Settings {
  metadata::FormatSet formats = analysis::Recipe{}.formats;
  VividMode vivid_mode = VividMode::curve;
  Hdr10PlusProfile hdr10plus_profile = Hdr10PlusProfile::a;
  double target_peak = analysis::Recipe{}.target_peak;
  std::string trims;
  std::chrono::nanoseconds smoothing = analysis::Recipe{}.smoothing;
  bool detect_bars = true;
  bool exact = false;
  bool coarse = false;
  pixel::Backend backend = pixel::Backend::automatic;
  pixel::ChromaRate chroma_rate = pixel::ChromaRate::automatic;
  unsigned threads = 0;
};

struct State {
  Converter::Side source;              // As its caps state it.
  colour::Signal signal;               // With the matrix of its last picture.
  std::optional<Converter> converter;  // While that differs from the output.
  common::ProgrammeWatch programmes;
  std::optional<metadata::StaticMetadata> statics;  // Of the last picture that went out.
  Settings settings;                                // For the current picture.
  std::vector<st2094_10::TrimPass> trims;
  analysis::Meter meter;
  analysis::Analyzer analyzer;
};

class HdrAnalyze final : public common::InPlaceFilter {
 public:
  static constexpr common::Description description{
      "hdr-analyze", "GstHdrAnalyze", "HDR analyser", "Filter/Analyzer/Video",
      "Makes HDR Vivid, ST 2094-10, HDR10+ and Dolby Vision metadata from HDR video"};

  static void init_class(GstBaseTransformClass* klass, std::vector<common::Property>& properties) {
    InPlaceFilter::init_class(klass);
    add_properties(properties);
    klass->transform_caps = [](Parent* t, GstPadDirection, GstCaps* caps, GstCaps* filter) {
      return common::caps_across(t->srcpad, caps, filter, FrameRate::kept).release();
    };
    klass->query = [](Parent* t, GstPadDirection direction, GstQuery* query) -> gboolean {
      const bool sink = direction == GST_PAD_SINK;
      if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
        common::answer_caps_query(t, direction, query, FrameRate::kept);
        return TRUE;
      }
      if (sink && GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION && self(t).state_.converter) {
        return common::answer_allocation_query(query);
      }
      return base_class()->query(t, direction, query);
    };
    klass->fixate_caps = [](Parent* t, GstPadDirection, GstCaps* input, GstCaps* offers) {
      return guarded<GstCaps*>(t, nullptr,
                               [&] { return self(t).fix_output(input, own(offers)).release(); });
    };
    klass->set_caps = [](Parent* t, GstCaps* input, GstCaps* output) -> gboolean {
      return guarded(t, false, [&] { return self(t).accept_caps(input, output); });
    };
    klass->prepare_output_buffer = [](Parent* t, GstBuffer* input, GstBuffer** output) {
      return guarded(t, GST_FLOW_ERROR, [&] { return self(t).prepare_output(input, output); });
    };
    klass->transform_meta = [](Parent* t, GstBuffer*, GstMeta* meta, GstBuffer* input) -> gboolean {
      return common::outlasts_rendering(*meta, input, self(t).input().info);
    };
    klass->submit_input_buffer = [](Parent* t, gboolean discont, GstBuffer* buffer) {
      return guarded(t, GST_FLOW_ERROR, [&] { return self(t).submit(own(buffer), discont); });
    };
  }

  explicit HdrAnalyze(GstElement* element)
      : InPlaceFilter(element, {Transfer::pq, Transfer::hlg, Transfer::sdr},
                      "hdr-analyze takes PQ, HLG or SDR. Put hdr-convert in front of it, or "
                      "correct the colorimetry in the caps.") {}

  void start() override {
    InPlaceFilter::start();
    state_ = State();
  }

 private:
  static HdrAnalyze& self(gpointer object) { return common::impl_of<HdrAnalyze>(object); }

  static void add_properties(std::vector<common::Property>& properties) {
    common::PropertyTable table(properties, &HdrAnalyze::settings_);
    table.add({"formats", "Formats",
               "What to make: any of hdr-vivid, st2094-10, hdr10plus and dolby-vision"},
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
    table.add({"coarse", "Coarse", "Measure HD as sparsely as 2160p, in a quarter of the time"},
              &Settings::coarse);
    common::add_pixel_properties(table);
  }

  void forget_pictures() override {
    state_.meter.forget();
    state_.analyzer.forget();
  }

  [[nodiscard]] GstBaseTransform* transform() const { return GST_BASE_TRANSFORM(element()); }

  Ptr<GstCaps> fix_output(GstCaps* caps, Ptr<GstCaps> offers) {
    const std::optional<Input> source = read_caps(caps);
    if (!source) return own(gst_caps_new_empty());
    const auto downstream = own(gst_pad_peer_query_caps(transform()->srcpad, nullptr));
    const auto before = own(gst_pad_get_current_caps(transform()->srcpad));
    auto output = hdr_analyze::choose_output({caps, source->signal,
                                              analysis::makeable(settings_.copy().formats),
                                              offers.get(), downstream.get(), before.get()});
    if (output) return output;
    refuse(
        "Downstream takes neither PQ nor HLG, which hdr-analyze gives. Ask for colorimetry "
        "bt2100-pq or bt2100-hlg, or use slhdr-pre to send SDR.");
    return own(gst_caps_new_empty());
  }

  // What is measured is the picture that goes out, so that is the base class's input().
  bool accept_caps(GstCaps* caps, GstCaps* output) {
    std::optional<Input> source = read_caps(caps);
    if (!source || !accept_input(output)) return false;
    state_.source = *std::move(source);
    follow_signal(state_.source.signal);
    return true;
  }

  void follow_signal(const colour::Signal& signal) {
    state_.signal = signal;
    const Input source{own(gst_caps_ref(state_.source.caps.get())), state_.source.info, signal};
    state_.converter.reset();
    if (Converter::is_needed(source, input())) state_.converter.emplace(source, input());
    HDRCAST_LOG(*this, INFO, "takes %s, and %s %s: %" GST_PTR_FORMAT, log_text(signal).c_str(),
                state_.converter ? "converts it to" : "passes on its memory as",
                log_text(input().signal).c_str(), input().caps.get());
  }

  // Takes the settings before the base class negotiates, so that caps and meta change together.
  GstFlowReturn submit(Ptr<GstBuffer> buffer, bool discont) {
    follow_controllers(transform()->segment, buffer.get());
    if (state_.programmes.starts(transform()->sinkpad, meta::content_of(buffer.get()))) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a programme begins", frame_number());
      forget_pictures();
      if (state_.programmes.may_hide_hlg()) notice(common::hidden_hlg_notice);
    }
    const Settings before = std::exchange(state_.settings, settings_.copy());
    const Settings& now = state_.settings;
    if (now.formats != before.formats || frame_number() == 0) {
      gst_base_transform_reconfigure_src(transform());
      if (analysis::makeable(now.formats) != now.formats) {
        notice(
            "hdr-analyze does not make SL-HDR. Take it out of formats; slhdr-pre makes SL-HDR1.");
      }
    }
    if (now.trims != before.trims) read_trims(now.trims);
    return base_class()->submit_input_buffer(transform(), discont, buffer.release());
  }

  GstFlowReturn prepare_output(GstBuffer* source, GstBuffer** output) {
    const auto signal = read_matrix(source, state_.source.fields(), state_.source.signal);
    if (!signal) return GST_FLOW_NOT_NEGOTIATED;
    if (*signal != state_.signal) follow_signal(*signal);
    if (!state_.converter) return base_class()->prepare_output_buffer(transform(), source, output);
    Converter& converter = *state_.converter;
    auto target = converter.new_buffer();
    base_class()->copy_metadata(transform(), source, target.get());
    const Settings& s = state_.settings;
    if (!converter.convert(source, target.get(), s.backend, s.chroma_rate,
                           static_cast<int>(s.threads))) {
      report_fault(
          "input: the buffer is smaller than the picture that the caps describe, and is dropped",
          frame_number());
      return GST_BASE_TRANSFORM_FLOW_DROPPED;
    }
    metadata::PictureMetadata& content = meta::edit(target.get()) = meta::content_of(source);
    content.colour.matrix = meta::to_codes(media::colorimetry_of(input().fields())).matrix;
    if (!converter.keeps_light()) {
      drop_metadata(target.get(),
                    "The input's dynamic metadata does not hold once its picture is converted");
    }
    ++converted_;
    *output = target.release();
    return GST_FLOW_OK;
  }

  void drop_metadata(GstBuffer* buffer, const std::string& reason) {
    metadata::PictureMetadata& content = meta::edit(buffer);
    if (content.formats().any()) notice(reason + ", so it is removed.");
    const std::uint32_t programme = content.programme;
    content = {};
    content.programme = programme;
    meta::drop_stock_meta(buffer, metadata::FormatSet().set());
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
          common::source_frame(frame, input().info, input().caps.get()), {input().signal},
          {s.exact, s.detect_bars, s.backend, static_cast<int>(s.threads), s.coarse});
    });
    return picture;
  }

  // The buffer is writable so as to take the meta. Its memory is only read.
  void process(GstBuffer* buffer) override {
    if (const auto essential = meta::content_of(buffer).essential()) {
      notice("A picture goes on unmeasured. " +
             metadata::why_essential(only(essential->kind.format)) + ".");
      return;
    }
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
    const metadata::PictureMetadata known =
        common::valid_metadata(buffer, input().fields()).picture;
    const auto [messages, cut] =
        state_.analyzer.follow(*picture, media::duration_of(buffer, input().fields()),
                               {s.formats,
                                curves,
                                s.target_peak,
                                state_.trims,
                                s.detect_bars,
                                s.smoothing,
                                {known.mastering, known.light_level}});
    if (cut) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a scene begins", frame_number());
      ++scene_cuts_;
    }
    attach(buffer, messages);
    follow_statics(meta::content_of(buffer));
  }

  void attach(GstBuffer* buffer, const metadata::Messages& messages) {
    metadata::PictureMetadata& content = meta::edit(buffer);
    // The meta has one colorimetry, so what described other colours cannot stay beside ours.
    const GstVideoColorimetry colorimetry = media::colorimetry_of(input().fields());
    const GstVideoColorimetry described = meta::to_colorimetry(content.colour);
    if (!media::describes(described, colorimetry)) {
      drop_metadata(buffer, "The input's metadata describes colorimetry " +
                                media::to_string(described) + ", but the picture is " +
                                media::to_string(colorimetry));
    }
    meta::drop_stock_meta(buffer, state_.settings.formats);
    for (const metadata::MessagePtr& message : messages) {
      const metadata::Format format = message->kind.format;
      if (const char* why = syntax_of(format).objection(*message, meta::to_codes(colorimetry), 0)) {
        notice(std::string(name_of(format)) + " is not made: " + why + ".");
        continue;
      }
      HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": leaves with %s", frame_number(),
                  log_text(message).c_str());
      content.add(message);
    }
    hdrcast_buffer_set_colorimetry(buffer, &colorimetry);

    // Encoders keep their first caps, so only the meta takes a change to sei-insert. What was read
    // from a stream is more exact than the caps, and stays.
    const GstStructure* caps = input().fields();
    if (!content.source || !content.mastering) content.mastering = media::mastering_of(caps);
    if (!content.source || !content.light_level) content.light_level = media::light_level_of(caps);
  }

  // Static metadata may change only where a coded sequence starts.
  void follow_statics(const metadata::PictureMetadata& picture) {
    const metadata::StaticMetadata now{picture.mastering, picture.light_level};
    if (std::exchange(state_.statics, now).value_or(now) == now) return;
    HDRCAST_LOG(*this, DEBUG,
                "frame %" G_GUINT64_FORMAT ": asks for a key frame, for new static metadata",
                frame_number());
    common::request_key_frame(transform()->srcpad);
  }

  common::Shared<Settings> settings_;
  State state_;
  Counter scene_cuts_{*this, "scene-cuts"};
  Counter converted_{*this, "converted"};
  Maximum max_cll_{*this, "max-cll"};
  Maximum max_fall_{*this, "max-fall"};
};

}  // namespace

bool register_hdr_analyze(GstPlugin* plugin) {
  return common::GObjectType<HdrAnalyze>::register_in(plugin);
}

}  // namespace hdrcast::elements
