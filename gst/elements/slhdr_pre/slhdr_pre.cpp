// slhdr-pre: turns HDR into an SDR picture and the SL-HDR1 metadata that rebuilds it.
//
//   gst-launch-1.0 filesrc location=hdr10.mp4 ! qtdemux ! h265parse ! avdec_h265 ! slhdr-pre
//       ! x265enc ! h265parse ! sei-insert ! mpegtsmux ! hdr-tsmux-desc ! filesink location=out.ts
#include "common/video_filter.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using slhdr::GamutMethod;
using slhdr::PayloadMode;
using Settings = slhdr::SenderSettings;
using colour::Transfer;
using common::choice;

class SlHdrPre final : public common::VideoFilter {
 public:
  static constexpr common::Description description{
      "slhdr-pre", "GstSlHdrPre", "SL-HDR1 pre-processor", "Filter/Converter/Video",
      "Turns HDR video into SDR video and SL-HDR1 metadata (ETSI TS 103 433-1)"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    VideoFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &SlHdrPre::settings_);
    table.add({"mastering-peak", "Mastering peak",
               "The mastering display's peak in cd/m² (0: from the caps, else 1000)"},
              &Settings::mastering_peak, 0, colour::pq_peak);
    table.add(
        {"payload-mode", "Payload mode", "How the metadata describes the curves"},
        &Settings::payload_mode, "HdrcastSlHdrPayloadMode",
        {choice(PayloadMode::parameters, "Parameters, which displays can adapt", "parameters"),
         choice(PayloadMode::tables, "Tables of 65 pivots", "tables")});
    table.add({"white-stretch", "White stretch",
               "How far SDR white follows the picture's brightest pixel (0: stays at the peak)"},
              &Settings::white_stretch, 0, 1);
    table.add({"exact", "Exact", "Measure every pixel, instead of a grid"}, &Settings::exact);
    table.add<GamutMethod>(
        {"gamut-mapping", "Gamut mapping", "How a wider gamut is fitted into BT.709 output"},
        &Settings::gamut_method, "HdrcastSlHdrGamutMapping",
        {choice(GamutMethod::matrix, "The plain matrix, which clips for good", "matrix"),
         choice(GamutMethod::automatic, "Annex D, for the mastering display's gamut", "auto"),
         choice(GamutMethod::preset_1, "Annex D's preset 1, from P3", "preset-1"),
         choice(GamutMethod::preset_2, "Annex D's preset 2, from BT.2020", "preset-2"),
         choice(GamutMethod::explicit_parameters, "Annex D, with gamut-parameters", "explicit")});
    table.add({"gamut-parameters", "Gamut parameters",
               "For gamut-mapping=explicit: fields of table A.2 to change, as name=value"},
              &Settings::gamut_parameters);

    constexpr double automatic = Settings::automatic;
    table.add({"black-level-offset", "Black level offset",
               "Deepens the SDR picture's black, from 0 to 1 (-1: from the picture)"},
              &Settings::black_level_offset, automatic, 1);
    table.add({"white-level-offset", "White level offset",
               "Lowers the level that becomes SDR white, from 0 to 1 (-1: from the picture)"},
              &Settings::white_level_offset, automatic, 1);
    table.add({"shadow-gain", "Shadow gain",
               "Brightens shadows and mid-tones, from 0 to 2 (-1: from the picture)"},
              &Settings::shadow_gain, automatic, 2);
    table.add({"highlight-gain", "Highlight gain",
               "The contrast of highlights, from 0 to 2 (-1: from the picture)"},
              &Settings::highlight_gain, automatic, 2);
    table.add({"mid-tone-width", "Mid-tone width",
               "Softens the knee of the curve, from 0 to 2 (-1: from the picture)"},
              &Settings::mid_tone_width, automatic, 2);
    table.add({"saturation", "Saturation", "Of the SDR picture, against the HDR picture's"},
              &Settings::saturation, 0.1, 2);
    table.add({"cb-injection", "Cb injection", "Darkens blue in the SDR picture"},
              &Settings::cb_injection, 0, 0.5);
    table.add({"cr-injection", "Cr injection", "Darkens red in the SDR picture"},
              &Settings::cr_injection, 0, 0.5);
  }

  explicit SlHdrPre(GstElement* element)
      : VideoFilter(
            element,
            {.inputs = {Transfer::pq, Transfer::hlg},
             .outputs = {.transfers = {Transfer::sdr},
                         .primaries = {colour::bt2020, colour::bt709},
                         .formats = metadata::FormatSet().set(index_of(metadata::Format::sl_hdr1))},
             .input_advice = "slhdr-pre takes PQ or HLG. An SDR picture needs no SL-HDR1: "
                             "remove the element, or if the picture is really HDR, correct "
                             "the colorimetry in the caps.",
             .output_advice = "slhdr-pre gives SDR: ask for colorimetry=bt2020-10 or "
                              "bt709, or use hdr-analyze to keep the HDR picture."}) {}

  void start() override {
    VideoFilter::start();
    message_.reset();
  }

 private:
  void forget_pictures() override { sender_.forget(); }

  void follow(const metadata::PictureMetadata& picture, Duration elapsed) override {
    stated_mastering_ = picture.mastering;
    elapsed_ = elapsed;
  }

  bool study(const Picture& picture) override {
    const Settings settings = settings_.copy();
    if (settings.mastering_peak == 0 && picture.input.transfer == Transfer::pq &&
        !slhdr::is_hdr(stated_mastering_)) {
      notice(
          "The input states no HDR mastering display, so light above 1000 cd/m² is clipped. Set "
          "mastering-peak if the picture is brighter.");
    }
    const auto [message, begins_scene, advice] = sender_.decide(
        picture.frame, {picture.input, picture.output, mastering_for(stated_mastering_, settings)},
        settings, {.exact = settings.exact, .backend = picture.backend, .threads = picture.threads},
        elapsed_);
    if (advice) notice(*advice);
    if (begins_scene) ++scenes_;
    return std::exchange(message_, message) != message;
  }

  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override {
    return slhdr::make_plan(*message_, input, output);
  }

  [[nodiscard]] metadata::MessagePtr output_message() const override { return message_; }

  common::Shared<Settings> settings_;
  slhdr::Sender sender_;
  std::optional<metadata::MasteringDisplay> stated_mastering_;
  Duration elapsed_{};
  metadata::MessagePtr message_;
  Counter scenes_{*this, "scenes"};
};

}  // namespace

bool register_slhdr_pre(GstPlugin* plugin) {
  return common::GObjectType<SlHdrPre>::register_in(plugin);
}

}  // namespace hdrcast::elements
