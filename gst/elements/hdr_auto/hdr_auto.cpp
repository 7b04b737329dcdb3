// hdr-auto: turns whatever a channel sends into the one signal that a display wants.
//
//   gst-launch-1.0 filesrc location=channel.ts ! tsdemux ! h265parse ! sei-parse ! avdec_h265
//       ! hdr-auto display-peak=600 ! video/x-raw,colorimetry=bt2100-pq ! fakesink
#include "common/display_filter.h"
#include "core/adapt/auto_receiver.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using metadata::Format;
namespace automatic = adapt::automatic;

struct Settings : automatic::Settings {
  std::string prefer = common::usual_prefer;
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
    describe_output(display_of(settings_.copy()));  // A gap sends the caps before any picture.
    process_ = {};
  }

 private:
  void forget_pictures() override { receiver_ = {}; }

  bool follow(const metadata::PictureMetadata& stream, Duration elapsed) override {
    Settings settings = settings_.copy();
    const auto [picture, graphics_level] = arrival_of(stream, display_of(settings));
    settings.graphics_level = graphics_level;
    const automatic::Choice next = receiver_.decide(picture, input_signal().transfer, elapsed,
                                                    settings, preference_from(settings.prefer));
    if (next.fault) report_fault(*next.fault, frame_number());
    if (picture.standing(Format::sl_hdr2).in_force() ||
        picture.standing(Format::sl_hdr3).in_force()) {
      notice(
          "The stream has SL-HDR2 or SL-HDR3 metadata, which is not applied. Its PQ or HLG picture "
          "is shown.");
    }
    announce(next.format);
    describe_output(display_of(settings));
    follow_format(next.format, elapsed, settings.display_peak);
    set_dither(settings.dither);
    const bool new_settings =
        std::exchange(in_use_, settings) != static_cast<const automatic::Settings&>(settings);
    return !std::exchange(choice_, next).same_plan(next) || new_settings;
  }

  bool study(const Picture& picture) override {
    const st2094_10::PictureSize size{picture.frame.width, picture.frame.height};
    return std::exchange(size_, size) != size;
  }

  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override {
    auto [plan, fault] = automatic::make_plan(choice_, in_use_, input, output, size_);
    if (fault) report_fault(*fault, frame_number());
    return std::move(plan);
  }

  static metadata::MasteringDisplay display_of(const Settings& settings) {
    return metadata::MasteringDisplay::bt2020(settings.display_peak, settings.display_black);
  }

  void announce(std::optional<Format> format) {
    constexpr std::array plain{"sdr", "pq", "hlg", "linear"};
    const char* name =
        format ? name_of(*format) : plain.at(static_cast<std::size_t>(input_signal().transfer));
    ++(format ? dynamic_ : static_);
    const std::string_view before = std::exchange(process_, name);
    if (before == process_) return;
    if (!before.empty()) ++switches_;
    post(common::own(gst_structure_new("hdrcast-process", "process", G_TYPE_STRING, name, "frame",
                                       G_TYPE_UINT64, frame_number(), "pts", G_TYPE_UINT64,
                                       timestamp(), nullptr)));
  }

  common::Shared<Settings> settings_;
  automatic::Settings in_use_;
  automatic::Receiver receiver_;
  automatic::Choice choice_;
  st2094_10::PictureSize size_;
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
