// slhdr-pre: turns HDR into an SDR picture and the SL-HDR1 metadata that rebuilds it. SDR goes on
// as it is, with a message that shows it at reference white.
//
//   gst-launch-1.0 filesrc location=hdr10.mp4 ! qtdemux ! h265parse ! sei-parse ! avdec_h265
//       ! slhdr-pre ! x265enc option-string=open-gop=0 ! h265parse ! sei-insert ! mpegtsmux
//       ! hdr-tsmux-desc ! filesink location=out.ts
#include "common/look_properties.h"
#include "common/service.h"
#include "common/video_filter.h"
#include "core/formats/slhdr/sender.h"
#include "core/metadata/syntax.h"
#include "elements/elements.h"
#include "hdrmeta/content.h"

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
               "The mastering display's peak in cd/m² (0: the input's, else by its light)"},
              &Settings::mastering_peak, 0, colour::pq_peak);
    table.add(
        {"payload-mode", "Payload mode", "How the metadata describes the curves"},
        &Settings::payload_mode, "HdrcastSlHdrPayloadMode",
        {choice(PayloadMode::parameters, "Parameters, which displays can adapt", "parameters"),
         choice(PayloadMode::tables, "Tables of 65 pivots", "tables")});
    table.add(
        {"sdr-white", "SDR white",
         "The SDR signal of reference white, in every scene (0: the curve follows the scene)"},
        &Settings::sdr_white, 0, 1);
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
    table.add({"saturation", "Saturation", "Of the SDR picture against the HDR's, where it fits"},
              &Settings::saturation, 0.1, 2);
    table.add({"cb-injection", "Cb injection", "Darkens blue in the SDR picture"},
              &Settings::cb_injection, 0, 0.5);
    table.add({"cr-injection", "Cr injection", "Darkens red in the SDR picture"},
              &Settings::cr_injection, 0, 0.5);
    common::add_look_properties(properties, &SlHdrPre::look_);
  }

  explicit SlHdrPre(GstElement* element)
      : VideoFilter(
            element,
            {.inputs = {Transfer::pq, Transfer::hlg, Transfer::sdr},
             .outputs = {.transfers = {Transfer::sdr},
                         .primaries = {colour::bt2020, colour::bt709},
                         .formats = metadata::FormatSet().set(index_of(metadata::Format::sl_hdr1))},
             .keeps_signal = true,
             .input_advice = "slhdr-pre takes PQ, HLG or SDR. Put hdr-convert in front of it, or "
                             "correct the colorimetry in the caps.",
             .output_advice = "slhdr-pre gives SDR: ask for colorimetry=bt2020-10 or "
                              "bt709, or use hdr-analyze to keep the HDR picture."}) {}

  void start() override {
    VideoFilter::start();
    look_.copy().require_lut();
    state_ = {};
  }

 private:
  struct State {
    common::ProgrammeWatch programmes;
    common::LookWatch looks;
    slhdr::Sender sender;
    // The rest is of the picture last followed.
    metadata::StaticMetadata stated;
    metadata::MessagePtr source_message;
    std::uint32_t programme = 0;
    Duration elapsed{};
    metadata::MessagePtr message;
    bool needs_key_frame = false;
  };

  [[nodiscard]] GstBaseTransform* transform() const { return GST_BASE_TRANSFORM(element()); }

  void forget_pictures() override { state_.sender.forget(); }

  void follow(const metadata::PictureMetadata& picture, Duration elapsed) override {
    if (state_.programmes.starts(transform()->sinkpad, picture)) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a programme begins", frame_number());
      forget_pictures();
      if (state_.programmes.may_hide_hlg()) notice(common::hidden_hlg_notice);
    }
    if (const auto essential = picture.essential()) {
      notice("slhdr-pre does not reshape. " +
             metadata::why_essential(only(essential->kind.format)) + ".");
    }
    const metadata::Standing own = picture.standing(metadata::Format::sl_hdr1);
    state_.source_message = own.in_force() ? own.message : nullptr;
    state_.stated = {picture.mastering, picture.light_level};
    state_.programme = picture.programme;
    state_.elapsed = elapsed;
  }

  bool study(const Picture& picture) override {
    Settings settings = settings_.copy();
    if (picture.input.transfer != Transfer::sdr) {
      const common::LookSettings look = look_.copy();
      for (const auto& text : state_.looks.warnings(look, picture.input.transfer)) notice(text);
      settings.look = static_cast<const adapt::Look&>(look);
    }
    const auto [message, begins_scene, new_mastering, advice] = state_.sender.decide(
        picture.frame, {picture.input, picture.output, state_.stated, state_.source_message},
        settings, {.exact = settings.exact, .backend = picture.backend, .threads = picture.threads},
        state_.elapsed);
    for (const std::string& text : advice) notice(text);
    if (begins_scene) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a scene begins", frame_number());
      ++scenes_;
    }
    if (new_mastering || !state_.message) {
      HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": signals a mastering peak of %d cd/m²",
                  frame_number(),
                  message->get<slhdr::Info>().src_mdcv.value().max_mastering_luminance);
    }
    state_.needs_key_frame |= new_mastering;
    return std::exchange(state_.message, message) != message;
  }

  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override {
    return slhdr::make_plan(*state_.message, input, output);
  }

  [[nodiscard]] metadata::MessagePtr output_message() const override { return state_.message; }

  void finish(GstBuffer* buffer) override {
    meta::edit(buffer).programme = state_.programme;
    // The mastering display is static metadata, though each message repeats it.
    if (std::exchange(state_.needs_key_frame, false))
      common::request_key_frame(transform()->srcpad);
  }

  common::Shared<Settings> settings_;
  common::Shared<common::LookSettings> look_;
  State state_;
  Counter scenes_{*this, "scenes"};
};

}  // namespace

bool register_slhdr_pre(GstPlugin* plugin) {
  return common::GObjectType<SlHdrPre>::register_in(plugin);
}

}  // namespace hdrcast::elements
