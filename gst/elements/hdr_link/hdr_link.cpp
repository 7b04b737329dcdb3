// hdr-link: gives a display on HDMI or GPMI the best that its EDID allows, and the packets for it.
//
//   gst-launch-1.0 filesrc location=channel.ts ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265
//       ! hdr-link edid=/sys/class/drm/card0-HDMI-A-1/edid ! fakesink
#include "common/display_filter.h"
#include "core/link/sender.h"
#include "elements/elements.h"
#include "elements/hdr_link/offers.h"
#include "hdrmeta/link_content.h"

namespace hdrcast::elements {
namespace {

using colour::Transfer;
using common::choice;
using link::Gamut;
using link::Mode;

// What one setting of `edid` gave.
struct Plug {
  std::string path;
  link::DisplayReading reading;
};

struct LinkSettings : link::Settings {
  std::string edid;
  std::shared_ptr<const Plug> plug = std::make_shared<Plug>();
  std::string prefer = adapt::usual_preference_text();
  bool dither = true;
};

class HdrLink final : public common::DisplayFilter {
 public:
  static constexpr common::Description description{
      "hdr-link", "GstHdrLink", "HDR display link", "Filter/Converter/Video",
      "Chooses the mode for an HDMI or GPMI display, applies it, and attaches the link's packets"};

  static void init_class(GstVideoFilterClass* klass, std::vector<common::Property>& properties) {
    DisplayFilter::init_class(klass, properties);
    common::PropertyTable table(properties, &HdrLink::settings_);
    table.add({"edid", "EDID",
               "The path of the display's EDID or DCCD block, binary or hex. It is read whenever "
               "this is set"},
              &LinkSettings::edid);
    common::after_setting<HdrLink>(properties, &HdrLink::plug_in);
    table.add<Mode>({"mode", "Mode", "Who adapts the picture, if the display allows it"},
                    &LinkSettings::mode, "HdrcastLinkModeRequest",
                    {choice(Mode::automatic, "The best that the display allows", "auto"),
                     choice(Mode::receiver, "The display, by the metadata", "receiver"),
                     choice(Mode::monitor, "This element, for HDR Vivid's monitor mode", "monitor"),
                     choice(Mode::hdr, "This element, to PQ or HLG with static metadata", "hdr"),
                     choice(Mode::sdr, "This element, to SDR", "sdr")});
    table.add<Gamut>(
        {"sdr-gamut", "SDR gamut", "The colours of mode sdr"}, &LinkSettings::sdr_gamut,
        "HdrcastLinkGamut",
        {choice(Gamut::automatic, "BT.2020 if source and display have it, else BT.709", "auto"),
         choice(Gamut::bt2020, "BT.2020", "bt2020"), choice(Gamut::bt709, "BT.709", "bt709"),
         choice(Gamut::bt601, "BT.601", "bt601")});
    table.add({"display-peak", "Display peak", "The display's peak in cd/m² (0: as it states)"},
              &LinkSettings::display_peak, 0, colour::pq_peak);
    table.add({"keep-hlg", "Keep HLG", "In mode hdr, send HLG as it is to a display that takes it"},
              &LinkSettings::keep_hlg);
    table.add({"reference-white", "Reference white", "The cd/m² that SDR white stands for"},
              &LinkSettings::reference_white, 50, 1000);
    table.add({"prefer", "Prefer", "The order of formats, after those that the display takes"},
              &LinkSettings::prefer);
    table.add({"dither", "Dither", "Dither when the output has fewer bits"}, &LinkSettings::dither);
  }

  explicit HdrLink(GstElement* element)
      : DisplayFilter(
            element,
            {.inputs = {Transfer::sdr, Transfer::pq, Transfer::hlg},
             .outputs = {.transfers = {Transfer::pq, Transfer::hlg, Transfer::sdr},
                         .hdr_in_any_primaries = true},
             .forwards_metadata = true,
             .input_advice = "hdr-link takes PQ, HLG or SDR. Put hdr-convert before it, or "
                             "correct the colorimetry in the caps.",
             .output_advice = "Leave the colorimetry open after hdr-link."}) {}

  void start() override {
    DisplayFilter::start();
    plug_.reset();
    current_.reset();
  }

 private:
  // On the application's thread, so that a slow read never holds a picture up.
  void plug_in() {
    auto plug = std::make_shared<Plug>(Plug{settings_.copy().edid});
    if (!plug->path.empty()) plug->reading = link::load_display(plug->path);
    settings_.set<std::shared_ptr<const Plug>>(&LinkSettings::plug, std::move(plug));
  }

  void follow(const metadata::PictureMetadata& stream, Duration elapsed) override {
    LinkSettings settings = settings_.copy();
    const bool plugged = std::exchange(plug_, settings.plug) != settings.plug;
    if (plugged) report_plug();
    const metadata::PictureMetadata picture = arrival_of(stream, std::nullopt);
    settings.graphics_level = graphics_level();
    settings.preference = preference_from(settings.prefer);
    link::Transmission next = transmit(adapter(), picture, input_signal(), input_size(), elapsed,
                                       plug_->reading.display, settings);
    const link::Decision& decision = next.decision;
    take_choice(next.target);
    for (const link::Packet& packet : next.packets) {
      HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": sends %s %s", frame_number(),
                  name_of(packet.type), to_hex(packet.bytes).c_str());
    }
    if (decision.refusal) notice(*decision.refusal);
    ++by_mode_.at(static_cast<std::size_t>(decision.mode) - 1);

    if (plugged || !current_ || current_->decision != decision || current_->source != next.source) {
      if (current_ && current_->decision.mode != decision.mode) ++switches_;
      announce(next);
      gst_base_transform_reconfigure_src(GST_BASE_TRANSFORM(element()));
    }
    describe_output(next.statics);
    set_dither(settings.dither);
    follow_format(next.source.format, elapsed);
    current_ = std::move(next);
  }

  bool study(const Picture& picture) override {
    return DisplayFilter::study({picture.frame, current_.value().input, picture.output});
  }

  void finish(GstBuffer* buffer) override {
    meta::edit_link(buffer) = {current_.value().decision.mode, current_.value().packets};
  }

  common::Ptr<GstCaps> narrow(const GstCaps* input, common::Ptr<GstCaps> offers) const override {
    // A gap sends the caps before any picture.
    const LinkSettings settings = settings_.copy();
    const link::Decision decision =
        current_ ? current_->decision
                 : choose_mode(settings.plug->reading.display,
                               {.transfer = input_signal().transfer}, settings);
    auto left = offers_for(decision, input, offers.get());
    if (gst_caps_is_empty(left.get())) {
      refuse(std::string("Mode ") + name_of(decision.mode) + " needs the colorimetry " +
             colorimetry_name(decision) +
             ", which downstream refuses. Leave the colorimetry open after hdr-link, or set its "
             "mode and sdr-gamut.");
    }
    return left;
  }

  void report_plug() {
    ++plugs_;
    if (plug_->path.empty()) notice("edid is not set, so the mode is sdr.");
    for (const std::string& fault : plug_->reading.faults) {
      count_fault();
      notice(plug_->path + ": " + fault +
             (plug_->reading.usable ? ". The rest is used." : ". The mode is sdr."));
    }
  }

  void announce(const link::Transmission& next) const {
    const auto& [format, transfer, gamut, start_code] = next.source;
    std::string reason;
    for (const std::string& part : next.decision.reasons)
      reason += (reason.empty() ? "" : " ") + part;
    HDRCAST_LOG(*this, INFO, "mode %s: %s", name_of(next.decision.mode), reason.c_str());
    post(common::own(gst_structure_new(
        "hdrcast-link", "mode", G_TYPE_STRING, name_of(next.decision.mode), "source", G_TYPE_STRING,
        format ? name_of(*format) : link::transfer_name(transfer), "colorimetry", G_TYPE_STRING,
        colorimetry_name(next.decision).c_str(), "display-peak", G_TYPE_DOUBLE,
        next.decision.display_peak, "reason", G_TYPE_STRING, reason.c_str(), "frame", G_TYPE_UINT64,
        frame_number(), "pts", G_TYPE_UINT64, timestamp(), nullptr)));
  }

  common::Shared<LinkSettings> settings_;
  std::shared_ptr<const Plug> plug_;
  std::optional<link::Transmission> current_;
  std::array<Counter, 4> by_mode_{
      {{*this, "receiver"}, {*this, "monitor"}, {*this, "hdr"}, {*this, "sdr"}}};
  Counter switches_{*this, "switches"};
  Counter plugs_{*this, "plugs"};
};

}  // namespace

bool register_hdr_link(GstPlugin* plugin) {
  return common::GObjectType<HdrLink>::register_in(plugin);
}

}  // namespace hdrcast::elements
