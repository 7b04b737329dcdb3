// hdr-convert: converts between PQ, HLG, SDR and linear light, as the caps on both sides say.
//
//   gst-launch-1.0 filesrc location=hlg.h265 ! h265parse ! avdec_h265
//       ! hdr-convert ! video/x-raw,format=I420,colorimetry=bt709 ! fakesink
#include "common/adapting_filter.h"
#include "common/look_properties.h"
#include "core/adapt/conversion.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;

struct Settings : common::AdaptingSettings {
  Settings() : AdaptingSettings{{}, {.dedicated = metadata::FormatSet{}}} {}

  bool ictcp_input = false;
  bool ictcp_output = false;
  bool dither = true;
};

class HdrConvert final : public common::AdaptingFilter {
 public:
  static constexpr common::Description description{
      "hdr-convert", "GstHdrConvert", "HDR converter", "Filter/Converter/Video/Colorspace",
      "Converts between PQ, HLG, SDR and linear light, in any primaries (ITU-R BT.2100)"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    AdaptingFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &HdrConvert::settings_);
    table.add({"display-peak", "Display peak",
               "The HDR display's peak in cd/m² (0: PQ is not limited, and HLG is for 1000)"},
              &Settings::display_peak, 0, colour::pq_peak);
    table.add({"display-black", "Display black", "The HDR display's black level in cd/m²"},
              &Settings::display_black, 0, 10);
    table.add({"reference-white", "Reference white", "The cd/m² that SDR white stands for"},
              &Settings::reference_white, 50, 1000);
    table.add({"sdr-white", "SDR white",
               "The SDR signal that HDR's reference white becomes (0: 0.85, or more for a source "
               "with hardly any highlights). 0.96 gives back SDR that was carried in HDR"},
              &Settings::sdr_white, 0, 1);
    table.add({"source-peak", "Source peak",
               "The peak of PQ or linear input in cd/m² (0: from static metadata, else 4000)"},
              &Settings::source_peak, 0, colour::pq_peak);
    table.add({"linear-peak", "Linear peak", "The cd/m² that linear light's top code stands for"},
              &Settings::linear_peak, 50, colour::pq_peak);
    table.add({"compress-gamut", "Compress gamut",
               "Keep the hue of colours that the output cannot hold, instead of clipping them"},
              &Settings::compresses_gamut);
    table.add({"dither", "Dither", "Dither when the output has fewer bits"}, &Settings::dither);
    table.add({"ictcp-input", "ICtCp input", "The input's luma and chroma are ICtCp"},
              &Settings::ictcp_input);
    table.add({"ictcp-output", "ICtCp output", "Give ICtCp as the output's luma and chroma"},
              &Settings::ictcp_output);
    common::add_look_properties(properties, &HdrConvert::look_);
  }

  explicit HdrConvert(GstElement* element)
      : AdaptingFilter(
            element, {.inputs = {Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear},
                      .outputs = {.transfers = {Transfer::pq, Transfer::hlg, Transfer::sdr,
                                                Transfer::linear},
                                  .hdr_in_any_primaries = true},
                      .forwards_metadata = true,
                      .input_advice = "hdr-convert takes PQ, HLG, SDR or linear light. Correct the "
                                      "colorimetry in the caps.",
                      .output_advice = "hdr-convert gives PQ, HLG, SDR or linear light: ask for a "
                                       "colorimetry such as bt2100-pq, bt2100-hlg or bt709."}) {}

  void start() override {
    AdaptingFilter::start();
    look_.copy().require_lut();
    current_ = {};
    looks_ = {};
  }

 private:
  void follow(const metadata::PictureMetadata& picture, Duration elapsed) override {
    Settings settings = settings_.copy();
    const common::LookSettings look = look_.copy();
    for (const std::string& text : looks_.warnings(look, input_signal().transfer)) notice(text);
    settings.look = static_cast<const adapt::Look&>(look);
    current_ = std::move(settings);
    const metadata::StaticMetadata& stated = choose(picture, elapsed, current_).stated;
    describe_output(adapt::conversion::describe_output(input_signal(), stated, current_));
    set_dither(current_.dither);
  }

  bool study(const Picture& picture) override {
    Picture meant = picture;
    // At the start that is a wrong set-up. Later it is another programme.
    if (current_.ictcp_input && frame_number() > 0 && !can_be_ictcp(picture.input)) {
      notice(
          "ictcp-input is set, but the input has changed to a signal that has no ICtCp. It is "
          "taken as its caps say.");
    } else if (current_.ictcp_input) {
      meant.input = as_ictcp(picture.input, "ictcp-input");
    }
    if (current_.ictcp_output) meant.output = as_ictcp(picture.output, "ictcp-output");
    return AdaptingFilter::study(meant);
  }

  static bool can_be_ictcp(const colour::Signal& signal) {
    const bool hdr = signal.transfer == Transfer::pq || signal.transfer == Transfer::hlg;
    return hdr && signal.model != colour::Model::rgb && signal.primaries == colour::bt2020;
  }

  static colour::Signal as_ictcp(colour::Signal signal, const std::string& property) {
    if (!can_be_ictcp(signal)) {
      throw std::invalid_argument(property +
                                  " needs a YUV format and colorimetry bt2100-pq or bt2100-hlg on "
                                  "that side. Change the caps, or turn the property off.");
    }
    signal.model = colour::Model::ictcp;
    return signal;
  }

  common::Shared<Settings> settings_;
  common::Shared<common::LookSettings> look_;
  Settings current_;
  common::LookWatch looks_;
};

}  // namespace

bool register_hdr_convert(GstPlugin* plugin) {
  return common::GObjectType<HdrConvert>::register_in(plugin);
}

}  // namespace hdrcast::elements
