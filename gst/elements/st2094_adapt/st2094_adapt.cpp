// st2094-adapt: adapts PQ to a display, as its ST 2094-10 or HDR10+ metadata directs.
//
//   gst-launch-1.0 filesrc location=in.h265 ! h265parse ! sei-parse ! avdec_h265
//       ! st2094-adapt display-peak=600 ! fakesink
#include "common/adapting_filter.h"
#include "common/players.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using adapt::OnLoss;
using colour::Transfer;
using common::choice;
using metadata::Format;

struct Settings : common::AdaptingSettings {
  Settings()
      : AdaptingSettings{{adapt::usual_display_peak},
                         {only(Format::hdr10plus) | only(Format::st2094_10)}} {}

  Format prefer = Format::hdr10plus;
};

class St2094Adapt final : public common::AdaptingFilter {
 public:
  static constexpr common::Description description{
      "st2094-adapt", "GstSt2094Adapt", "ST 2094 display adaptation", "Filter/Converter/Video",
      "Adapts PQ video to an HDR or SDR display by its ST 2094-10 or HDR10+ metadata"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    AdaptingFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &St2094Adapt::settings_);
    table.add({"display-peak", "Display peak",
               "The display's peak in cd/m², for PQ output (SDR is always for 100)"},
              &Settings::display_peak, 20, colour::pq_peak);
    table.add({"display-black", "Display black", "The display's black level in cd/m²"},
              &Settings::display_black, 0, 10);
    table.add({"prefer", "Prefer", "The format to use where a picture has both"}, &Settings::prefer,
              "HdrcastSt2094Format",
              {choice(Format::hdr10plus, "HDR10+ (ST 2094-40)", "hdr10plus"),
               choice(Format::st2094_10, "ST 2094-10", "st2094-10")});
    table.add<OnLoss>(
        {"on-loss", "On loss", "What to do with a picture that has no metadata"},
        &Settings::on_loss, "HdrcastSt2094OnLoss",
        {choice(OnLoss::hold, "Hold the last message up to max-age or the end of its sequence",
                "hold"),
         choice(OnLoss::fall_back, "Use the static curve at once", "static")});
    table.add({"max-age", "Maximum age", "How long a message is held, in ns (-1: for ever)"},
              &Settings::max_age);
  }

  explicit St2094Adapt(GstElement* element)
      : AdaptingFilter(
            element, {.inputs = {Transfer::pq, Transfer::hlg, Transfer::sdr, Transfer::linear},
                      .outputs = {.transfers = {Transfer::pq, Transfer::sdr}},
                      .input_advice = "st2094-adapt takes PQ, and converts HLG, SDR or linear "
                                      "light. Correct the colorimetry in the caps.",
                      .output_advice = "st2094-adapt gives BT.2020 PQ or SDR: ask for colorimetry "
                                       "bt2100-pq, bt709 or bt2020-10."}) {
    common::rank_parsers();
  }

 private:
  void follow(const metadata::PictureMetadata& picture, Duration elapsed) override {
    Settings settings = settings_.copy();
    settings.preference = adapt::preferring(settings.prefer);
    const adapt::Choice& next = choose(picture, elapsed, settings);
    ++by_method_.at(static_cast<std::size_t>(next.method));
    if (next.message) ++(next.format() == Format::hdr10plus ? hdr10plus_ : st2094_10_);
    describe_output({settings.display()});
  }

  common::Shared<Settings> settings_;
  std::array<Counter, 4> by_method_{
      {{*this, "applied"}, {*this, "held"}, {*this, "static"}, {*this, "converted"}}};
  Counter st2094_10_{*this, "st2094-10"};
  Counter hdr10plus_{*this, "hdr10plus"};
};

}  // namespace

bool register_st2094_adapt(GstPlugin* plugin) {
  return common::GObjectType<St2094Adapt>::register_in(plugin);
}

}  // namespace hdrcast::elements
