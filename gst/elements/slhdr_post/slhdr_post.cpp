// slhdr-post: rebuilds HDR from an SDR picture and its SL-HDR1 metadata.
//
//   gst-launch-1.0 filesrc location=in.mp4 ! qtdemux ! h265parse ! sei-parse ! avdec_h265
//       ! slhdr-post ! video/x-raw,colorimetry=bt2100-pq ! fakesink
#include <cmath>

#include "common/adapting_filter.h"
#include "common/players.h"
#include "core/adapt/conversion.h"
#include "core/formats/registry.h"
#include "core/formats/slhdr/syntax.h"
#include "core/formats/slhdr/volume.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using adapt::OnLoss;
using adapt::Tuning;
using colour::Transfer;
using common::choice;
using metadata::Format;

struct Settings : common::AdaptingSettings {
  Settings()
      : AdaptingSettings{
            {}, {.dedicated = only(Format::sl_hdr1), .max_age = slhdr::reception.max_age}} {}
};

std::string whole_nits(double nits) { return std::to_string(std::lround(nits)) + " cd/m²"; }

class SlHdrPost final : public common::AdaptingFilter {
 public:
  static constexpr common::Description description{
      "slhdr-post", "GstSlHdrPost", "SL-HDR1 post-processor", "Filter/Converter/Video",
      "Rebuilds HDR from SDR video and its SL-HDR1 metadata (ETSI TS 103 433-1)"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    AdaptingFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &SlHdrPost::settings_);
    table.add({"display-peak", "Display peak", "The display's peak in cd/m² (0: as mastered)"},
              &Settings::display_peak, 0, colour::pq_peak);
    table.add<OnLoss>(
        {"on-loss", "On loss", "What to do with a picture that has no metadata"},
        &Settings::on_loss, "HdrcastSlHdrOnLoss",
        {choice(OnLoss::hold,
                "Hold the last message for max-age, then recover; plain SDR if there was none",
                "hold"),
         choice(OnLoss::fall_back, "Always recover with the defaults of Annex F", "recover"),
         choice(OnLoss::plain, "Always show plain SDR, with white at 203 cd/m²", "sdr")});
    table.add({"max-age", "Maximum age", "How long a lost message is held, in ns (-1: for ever)"},
              &Settings::max_age);

    common::PropertyTable tuning(properties, &SlHdrPost::tuning_);
    constexpr double as_sent = Tuning::as_sent;
    tuning.add({"tuning-black-level-offset", "Tuning: black level offset",
                "Deepens black when adapting to display-peak, from 0 to 1 (-1: as sent)"},
               &Tuning::alt_black_level_offset, as_sent, 1);
    tuning.add({"tuning-white-level-offset", "Tuning: white level offset",
                "Brightens and clips when adapting to display-peak, from 0 to 1 (-1: as sent)"},
               &Tuning::alt_white_level_offset, as_sent, 1);
    tuning.add({"tuning-shadow-gain", "Tuning: shadow gain",
                "Brightens mid-tones when adapting to display-peak, from 0 to 2 (-1: as sent)"},
               &Tuning::alt_shadow_gain, as_sent, 2);
    tuning.add({"tuning-highlight-gain", "Tuning: highlight gain",
                "Highlight contrast when adapting to display-peak, from 0 to 2 (-1: as sent)"},
               &Tuning::alt_highlight_gain, as_sent, 2);
    tuning.add({"tuning-mid-tone-width", "Tuning: mid-tone width",
                "Softens the knee when adapting to display-peak, from 0 to 2 (-1: as sent)"},
               &Tuning::alt_mid_tone_width, as_sent, 2);
    tuning.add({"tuning-min-peak", "Tuning: minimum peak",
                "The display peak in cd/m² up to which tuning has no effect"},
               &Tuning::untuned_peak, colour::sdr_peak, colour::pq_peak);
    tuning.add({"tuning-max-peak", "Tuning: maximum peak",
                "The display peak in cd/m² from which tuning has its full effect (0: half the "
                "mastering peak)"},
               &Tuning::tuned_peak, 0, colour::pq_peak);
  }

  explicit SlHdrPost(GstElement* element)
      : AdaptingFilter(
            element,
            {.inputs = {Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear},
             .outputs = {.transfers = {Transfer::pq, Transfer::hlg, Transfer::linear,
                                       Transfer::sdr}},
             .input_advice = "slhdr-post takes SDR, and converts PQ, HLG or linear light. Correct "
                             "the colorimetry in the caps.",
             .output_advice = "slhdr-post gives PQ, HLG or linear light in BT.2020, or SDR: ask "
                              "for a colorimetry such as bt2100-pq, bt2100-hlg or bt709."}) {
    common::rank_parsers();
  }

 private:
  void begin_programme() override { volume_ = {}; }

  void follow(const metadata::PictureMetadata& picture, Duration elapsed) override {
    Settings settings = settings_.copy();
    settings.tuning = tuning_.copy();
    const adapt::Choice& next = choose(picture, elapsed, settings);
    explain(next, picture, settings);
    if (!next.reception) {
      ++converted_;
      describe_output(adapt::conversion::describe_output(input_signal(), next.stated, settings));
      return;
    }
    ++by_method_[static_cast<std::size_t>(next.method)];
    // E.3: an adapted picture's MaxCLL and MaxFALL are 0. That follows the setting and not the
    // picture, so that it stays the same while metadata comes and goes.
    metadata::StaticMetadata statics{volume_.follow(next, settings.display_peak)};
    if (settings.display_peak > 0) statics.light_level = metadata::ContentLightLevel{};
    describe_output(statics);
  }

  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override {
    plan::Plan plan = AdaptingFilter::make_plan(input, output);
    if (plan.expansion && plan.expansion->hue.eased) {
      notice(
          "The stream's gamut mapping turns hues so far that Annex D cannot be undone. They are "
          "turned back less, so the purest colours may differ from the master.");
    }
    return plan;
  }

  // Says where the result is not what the stream or the user asked for.
  void explain(const adapt::Choice& next, const metadata::PictureMetadata& picture,
               const Settings& settings) {
    if (picture.standing(Format::sl_hdr2).in_force() ||
        picture.standing(Format::sl_hdr3).in_force()) {
      notice("The stream has SL-HDR2 or SL-HDR3 metadata, which slhdr-post does not apply.");
    }
    if (!next.message) return;
    const auto& info = next.message->get<slhdr::Info>();
    if (gamut_mapping_enabled(info, next.stated.mastering) && !gamut_parameters(info)) {
      notice(
          "The stream is gamut-mapped to BT.709 by a method that the standard does not define. "
          "Colours are converted with the plain matrix, and stay inside BT.709.");
    }
    const double display_peak = settings.display_peak;
    if (display_peak == 0 && settings.tuning.has_alternatives()) {
      notice("The tuning properties act on display adaptation: set display-peak too.");
    }
    const double output_peak = slhdr::peaks_of(next, display_peak).output;
    if (display_peak == 0 || display_peak == output_peak) return;
    notice((info.sl_hdr_payload_mode == slhdr::table_mode
                ? "Table-mode metadata cannot be adapted to display-peak"
                : "display-peak is outside the range that Annex E.5 allows for this stream") +
           std::string("; the output peaks at ") + whole_nits(output_peak) + ".");
  }

  common::Shared<Settings> settings_;
  common::Shared<Tuning> tuning_;
  slhdr::OutputVolume volume_;
  std::array<Counter, 4> by_method_{
      {{*this, "applied"}, {*this, "held"}, {*this, "recovered"}, {*this, "plain-sdr"}}};
  Counter converted_{*this, "converted"};
};

}  // namespace

bool register_slhdr_post(GstPlugin* plugin) {
  return common::GObjectType<SlHdrPost>::register_in(plugin);
}

}  // namespace hdrcast::elements
