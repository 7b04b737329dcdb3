// hdr-scope: draws the metadata's status, the curve in force and the luminance on the picture.
//
//   gst-launch-1.0 filesrc location=channel.ts ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265
//       ! hdr-scope display-peak=600 ! hdr-auto display-peak=600 ! fakesink
#include "common/in_place_filter.h"
#include "common/log_text.h"
#include "common/preference_text.h"
#include "common/raw_picture.h"
#include "common/video_frame.h"
#include "core/scope/scope.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using common::choice;
using scope::Edge;

struct Settings : scope::Settings {
  std::string prefer = adapt::usual_preference_text();
};

struct State {
  common::PictureClock clock;
  common::PreferenceText prefer;
  scope::Scope scope;
};

class HdrScope final : public common::InPlaceFilter {
 public:
  static constexpr common::Description description{
      "hdr-scope", "GstHdrScope", "HDR scope", "Filter/Analyzer/Video",
      "Draws the metadata's status, the curve in force and the luminance on the picture"};

  static void init_class(GstBaseTransformClass* klass, std::vector<common::Property>& properties) {
    InPlaceFilter::init_class(klass);
    common::PropertyTable table(properties, &HdrScope::settings_);
    table.add(
        {"show-status", "Show status", "The panel of the metadata's format, state and levels"},
        &Settings::show_status);
    table.add({"show-curve", "Show curve", "The panel of the curve in force"},
              &Settings::show_curve);
    table.add({"show-waveform", "Show waveform", "The panel of luminance across the picture"},
              &Settings::show_waveform);
    table.add({"show-histogram", "Show histogram", "The panel of the share of each luminance"},
              &Settings::show_histogram);
    table.add<Edge>({"position", "Position", "The edge of the picture that has the panels"},
                    &Settings::position, "HdrcastScopePosition",
                    {choice(Edge::bottom, "Along the bottom", "bottom"),
                     choice(Edge::top, "Along the top", "top")});
    table.add({"opacity", "Opacity", "The opacity of the panels' background"}, &Settings::opacity,
              0, 1);
    table.add({"graphics-white", "Graphics white",
               "The cd/m² of the panels' white, where SDR's white counts as 203"},
              &Settings::graphics_white, 10, 1000);
    table.add({"display-peak", "Display peak",
               "The peak in cd/m² of the display that the curve is for (100: an SDR display)"},
              &Settings::display_peak, colour::sdr_peak, colour::pq_peak);
    table.add({"display-black", "Display black", "That display's black level in cd/m²"},
              &Settings::display_black, 0, 10);
    table.add({"prefer", "Prefer", "The order of formats where a picture has several"},
              &Settings::prefer);
  }

  explicit HdrScope(GstElement* element)
      : InPlaceFilter(element, {Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear},
                      "hdr-scope takes PQ, HLG, SDR or linear light. Correct the colorimetry in "
                      "the caps.") {}

  void start() override {
    InPlaceFilter::start();
    state_ = {};
  }

 private:
  void follow_input() override {
    HDRCAST_LOG(*this, INFO, "takes %" GST_PTR_FORMAT " as %s", input().caps.get(),
                common::log_text(input().signal).c_str());
  }

  void forget_pictures() override {
    state_.scope = {};
    state_.clock = {};
  }

  // As the pixel elements see it, so that the panels tell what they would do.
  metadata::PictureMetadata metadata_of(GstBuffer* buffer, const GstStructure* caps) {
    common::ValidMetadata valid = common::valid_metadata(buffer, caps);
    if (!valid.mismatch.empty()) {
      notice(valid.mismatch +
             ", so it is shown as absent. Put this element before any colour conversion.");
    }
    return std::move(valid.picture);
  }

  void draw_on(const GstVideoFrame& frame) {
    const auto source = common::source_frame(frame, input().info, input().caps.get());
    const auto target = common::target_frame(frame, input().info, input().caps.get());
    state_.scope.draw(source, target.cropped(source.left, source.top, source.width, source.height));
  }

  void process(GstBuffer* buffer) override {
    follow_controllers(GST_BASE_TRANSFORM(element())->segment, buffer);
    const GstStructure* caps = input().fields();
    Settings settings = settings_.copy();
    settings.preference =
        state_.prefer.follow(settings.prefer, [this](const auto& text) { notice(text); });
    const auto before = state_.scope.choice().format();
    state_.scope.follow(metadata_of(buffer, caps), input().signal,
                        state_.clock.advance(buffer, caps), settings,
                        {input().info.width, input().info.height});
    const adapt::Choice& next = state_.scope.choice();
    HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": a receiver applies %s", frame_number(),
                common::log_text(next).c_str());
    if (const auto format = next.format(); format != before) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": the curve is now by %s",
                  frame_number(), format ? name_of(*format) : "static metadata");
    }
    ++states_.at(static_cast<std::size_t>(state_.scope.status().state));
    if (!with_frame(buffer, GST_MAP_READWRITE, std::bind_front(&HdrScope::draw_on, this))) {
      notice("A buffer does not hold the picture that the caps describe. It goes on as it is.");
    }
    for (const std::string& fault : state_.scope.take_faults()) report_fault(fault, frame_number());
  }

  common::Shared<Settings> settings_;
  State state_;
  // In the order of Standing::Status. What has ended counts as absent.
  std::array<Counter, 5> states_{{{*this, "absent"},
                                  {*this, "own"},
                                  {*this, "persisting"},
                                  {*this, "lapsed"},
                                  {*this, "cancelled"}}};
};

}  // namespace

bool register_hdr_scope(GstPlugin* plugin) {
  return common::GObjectType<HdrScope>::register_in(plugin);
}

}  // namespace hdrcast::elements
