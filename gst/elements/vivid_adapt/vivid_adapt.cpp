// vivid-adapt: adapts PQ or HLG to a display, as its HDR Vivid metadata directs.
//
//   gst-launch-1.0 filesrc location=in.h265 ! h265parse ! sei-parse ! avdec_h265
//       ! vivid-adapt display-peak=600 ! fakesink
#include "common/display_filter.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using adapt::OnLoss;
using colour::SdrLaw;
using colour::Transfer;
using common::choice;
using metadata::Format;

struct Settings : common::AdaptingSettings {
  Settings() : AdaptingSettings{{adapt::usual_display_peak}, {only(Format::hdr_vivid)}} {}
};

class VividAdapt final : public common::DisplayFilter {
 public:
  static constexpr common::Description description{
      "vivid-adapt", "GstVividAdapt", "HDR Vivid display adaptation", "Filter/Converter/Video",
      "Adapts PQ or HLG video to an HDR or SDR display by its HDR Vivid metadata"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    DisplayFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &VividAdapt::settings_);
    table.add({"display-peak", "Display peak",
               "The display's peak in cd/m², for PQ output (SDR is always for 100)"},
              &Settings::display_peak, 20, colour::pq_peak);
    table.add({"display-black", "Display black", "The display's black level in cd/m²"},
              &Settings::display_black, 0, 10);
    table.add<SdrLaw>(
        {"sdr-law", "SDR law", "How light becomes the signal of SDR output"}, &Settings::sdr_law,
        "HdrcastSdrLaw",
        {choice(SdrLaw::gamma_2_2, "Power 1/2.2, as in public implementations", "gamma-2.2"),
         choice(SdrLaw::bt1886, "Power 1/2.4, for a BT.1886 display", "bt1886"),
         choice(SdrLaw::bt709, "The camera curve of BT.709", "bt709")});
    table.add<OnLoss>(
        {"on-loss", "On loss", "What to do with a picture that has no metadata"},
        &Settings::on_loss, "HdrcastVividOnLoss",
        {choice(OnLoss::hold,
                "Hold the last message up to max-age, or an IDR or BLA picture without one",
                "hold"),
         choice(OnLoss::fall_back, "Use the static curve at once", "static")});
    table.add({"max-age", "Maximum age", "How long a message is held, in ns (-1: for ever)"},
              &Settings::max_age);
  }

  explicit VividAdapt(GstElement* element)
      : DisplayFilter(element,
                      {.inputs = {Transfer::pq, Transfer::hlg, Transfer::sdr, Transfer::linear},
                       .outputs = {.transfers = {Transfer::pq, Transfer::sdr}},
                       .input_advice = "vivid-adapt takes PQ or HLG, and converts SDR or linear "
                                       "light. Correct the colorimetry in the caps.",
                       .output_advice = "vivid-adapt gives BT.2020 PQ or SDR: ask for colorimetry "
                                        "bt2100-pq, bt709 or bt2020-10."}) {}

 private:
  void follow(const metadata::PictureMetadata& stream, Duration elapsed) override {
    Settings settings = settings_.copy();
    const metadata::PictureMetadata picture = arrival_of(stream, settings.display());
    settings.graphics_level = graphics_level();
    const adapt::Choice& next = choose(picture, elapsed, settings);
    ++by_method_.at(static_cast<std::size_t>(next.method));
    if (!next.message && picture.formats().test(index_of(Format::hdr_vivid)) &&
        !picture.standing(Format::hdr_vivid).in_force()) {
      notice("The stream has only HDR Vivid versions 2 to 4, which vivid-adapt does not apply.");
    }
    describe_output({settings.display()});
    follow_format(next.format(), elapsed);
  }

  common::Shared<Settings> settings_;
  std::array<Counter, 4> by_method_{
      {{*this, "applied"}, {*this, "held"}, {*this, "static"}, {*this, "converted"}}};
};

}  // namespace

bool register_vivid_adapt(GstPlugin* plugin) {
  return common::GObjectType<VividAdapt>::register_in(plugin);
}

}  // namespace hdrcast::elements
