// hdr-auto: turns whatever a channel sends into the one signal that a display wants.
//
//   gst-launch-1.0 filesrc location=channel.ts ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265
//       ! hdr-auto display-peak=600 ! video/x-raw,colorimetry=bt2100-pq ! fakesink
#include "common/display_filter.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using metadata::Format;

struct Settings : common::AdaptingSettings {
  Settings() : AdaptingSettings{{.display_peak = adapt::usual_display_peak}} {}

  std::string prefer = adapt::usual_preference_text();
  bool dither = true;
};

class HdrAuto final : public common::DisplayFilter {
 public:
  static constexpr common::Description description{
      "hdr-auto", "GstHdrAuto", "Automatic HDR adaptation", "Filter/Converter/Video",
      "Adapts SDR, HLG, HDR10 and every dynamic format to one display, across splices"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    DisplayFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &HdrAuto::settings_);
    table.add({"display-peak", "Display peak", "The HDR display's peak in cd/m²"},
              &Settings::display_peak, colour::sdr_peak, colour::pq_peak);
    table.add({"display-black", "Display black", "The display's black level in cd/m²"},
              &Settings::display_black, 0, 10);
    table.add({"reference-white", "Reference white", "The cd/m² that SDR white stands for"},
              &Settings::reference_white, 50, 1000);
    table.add({"prefer", "Prefer", "The order of formats where a picture has several"},
              &Settings::prefer);
    table.add({"dither", "Dither", "Dither when the output has fewer bits"}, &Settings::dither);
  }

  explicit HdrAuto(GstElement* element)
      : DisplayFilter(element,
                      {.inputs = {Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear},
                       .outputs = {.transfers = {Transfer::pq, Transfer::hlg, Transfer::sdr,
                                                 Transfer::linear}},
                       .keeps_caps = true,
                       .input_advice = "hdr-auto takes PQ, HLG, SDR or linear light. Correct the "
                                       "colorimetry in the caps.",
                       .output_advice = "hdr-auto gives SDR, or HDR in BT.2020: ask for a "
                                        "colorimetry such as bt2100-pq, bt2100-hlg or bt709."}) {}

  void start() override {
    DisplayFilter::start();
    describe_output({settings_.copy().display()});  // A gap sends the caps before any picture.
    process_ = {};
  }

 private:
  void follow(const metadata::PictureMetadata& stream, Duration elapsed) override {
    Settings settings = settings_.copy();
    const metadata::PictureMetadata picture = arrival_of(stream, settings.display());
    settings.graphics_level = graphics_level();
    settings.preference = preference_from(settings.prefer);
    const std::optional<Format> format = choose(picture, elapsed, settings).format();
    if (picture.standing(Format::sl_hdr2).in_force() ||
        picture.standing(Format::sl_hdr3).in_force()) {
      notice(
          "The stream has SL-HDR2 or SL-HDR3 metadata, which is not applied. Its PQ or HLG picture "
          "is shown.");
    }
    ++(format ? dynamic_ : static_);
    announce(adapter().process());
    describe_output({settings.display()});
    follow_format(format, elapsed, settings.display_peak);
    set_dither(settings.dither);
  }

  void announce(const char* name) {
    const std::string_view before = std::exchange(process_, name);
    if (before == process_) return;
    if (!before.empty()) ++switches_;
    post(common::own(gst_structure_new("hdrcast-process", "process", G_TYPE_STRING, name, "frame",
                                       G_TYPE_UINT64, frame_number(), "pts", G_TYPE_UINT64,
                                       timestamp(), nullptr)));
  }

  common::Shared<Settings> settings_;
  std::string_view process_;
  Counter dynamic_{*this, "dynamic"};
  Counter static_{*this, "static"};
  Counter switches_{*this, "switches"};
};

}  // namespace

bool register_hdr_auto(GstPlugin* plugin) {
  return common::GObjectType<HdrAuto>::register_in(plugin);
}

}  // namespace hdrcast::elements
