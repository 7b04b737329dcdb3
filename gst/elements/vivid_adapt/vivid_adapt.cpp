// vivid-adapt: adapts PQ or HLG to a display, as its HDR Vivid metadata directs.
//
//   gst-launch-1.0 filesrc location=in.h265 ! h265parse ! sei-parse ! avdec_h265
//       ! vivid-adapt display-peak=600 ! fakesink
#include "common/display_filter.h"
#include "core/formats/vivid/receiver.h"
#include "elements/elements.h"

namespace hdrcast::elements {
namespace {

using colour::SdrLaw;
using colour::Transfer;
using common::choice;
using vivid::OnLoss;
using vivid::Settings;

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
    table.add({"sdr-law", "SDR law", "How light becomes the signal of SDR output"},
              &Settings::sdr_law, "HdrcastSdrLaw",
              {choice(SdrLaw::gamma_2_2, "Power 1/2.2, as in public implementations", "gamma-2.2"),
               choice(SdrLaw::bt1886, "Power 1/2.4, for a BT.1886 display", "bt1886"),
               choice(SdrLaw::bt709, "The camera curve of BT.709", "bt709")});
    table.add({"on-loss", "On loss", "What to do with a picture that has no metadata"},
              &Settings::on_loss, "HdrcastVividOnLoss",
              {choice(OnLoss::hold,
                      "Hold the last message up to max-age, or an IDR or BLA picture without one",
                      "hold"),
               choice(OnLoss::static_curve, "Use the static curve at once", "static")});
    table.add({"max-age", "Maximum age", "How long a message is held, in ns (-1: for ever)"},
              &Settings::max_age);
  }

  explicit VividAdapt(GstElement* element)
      : DisplayFilter(element,
                      {.inputs = {Transfer::pq, Transfer::hlg},
                       .outputs = {.transfers = {Transfer::pq, Transfer::sdr}},
                       .input_advice = "vivid-adapt takes PQ or HLG. For SDR, remove it or use "
                                       "slhdr-post; if the picture is really HDR, set "
                                       "colorimetry=bt2100-pq or bt2100-hlg in the caps.",
                       .output_advice = "vivid-adapt gives BT.2020 PQ or SDR: ask for colorimetry "
                                        "bt2100-pq, bt709 or bt2020-10."}) {}

 private:
  void forget_pictures() override { receiver_ = {}; }

  bool follow(const metadata::PictureMetadata& stream, Duration elapsed) override {
    Settings settings = settings_.copy();
    const auto display =
        metadata::MasteringDisplay::bt2020(settings.display_peak, settings.display_black);
    const auto [picture, graphics_level] = arrival_of(stream, display);
    settings.graphics_level = graphics_level;
    const vivid::Choice next = receiver_.decide(picture, elapsed, settings);
    ++by_method_[static_cast<std::size_t>(next.method)];
    if (!next.message && picture.formats().test(index_of(metadata::Format::hdr_vivid)) &&
        !picture.standing(metadata::Format::hdr_vivid).in_force()) {
      notice("The stream has only HDR Vivid versions 2 to 4, which vivid-adapt does not apply.");
    }
    describe_output(display);
    follow_format(next.message ? std::optional(metadata::Format::hdr_vivid) : std::nullopt, elapsed,
                  settings.display_peak);

    const bool new_settings = std::exchange(in_use_, settings) != settings;
    return !std::exchange(choice_, next).same_plan(next) || new_settings;
  }

  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override {
    auto [plan, fault] = vivid::make_plan(choice_, in_use_, input, output);
    if (fault) report_fault(*fault, frame_number());
    return std::move(plan);
  }

  common::Shared<Settings> settings_;
  Settings in_use_;
  vivid::Receiver receiver_;
  vivid::Choice choice_;
  std::array<Counter, 3> by_method_{{{*this, "applied"}, {*this, "held"}, {*this, "static"}}};
};

}  // namespace

bool register_vivid_adapt(GstPlugin* plugin) {
  return common::GObjectType<VividAdapt>::register_in(plugin);
}

}  // namespace hdrcast::elements
