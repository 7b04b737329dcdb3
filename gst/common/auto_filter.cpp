#include "common/auto_filter.h"

namespace hdrcast::common {

using colour::Transfer;
using metadata::Format;

void AutoFilter::add_properties(std::vector<Property>& properties) {
  PropertyTable table(properties, &AutoFilter::settings_);
  table.add({"display-peak", "Display peak",
             "The HDR display's peak in cd/m², from 100 (0: the display is SDR, unless downstream "
             "names PQ or HLG, which are then for 1000)"},
            &Settings::display_peak, 0, colour::pq_peak);
  table.add({"display-black", "Display black", "The display's black level in cd/m²"},
            &Settings::display_black, 0, 10);
  table.add({"reference-white", "Reference white", "The cd/m² that SDR white stands for"},
            &Settings::reference_white, 50, 1000);
  table.add({"expand", "Expand",
             "Let SL-HDR1 and HDR Vivid fill a display that is brighter than the master"},
            &Settings::expands);
  table.add({"prefer", "Prefer", "The order of formats where a picture has several"},
            &Settings::prefer);
  table.add({"dither", "Dither", "Dither when the output has fewer bits"}, &Settings::dither);
}

AutoFilter::AutoFilter(GstElement* element)
    : DisplayFilter(
          element,
          {.inputs = {Transfer::sdr, Transfer::pq, Transfer::hlg, Transfer::linear},
           .outputs = {.transfers = {Transfer::pq, Transfer::hlg, Transfer::sdr, Transfer::linear}},
           .keeps_caps = true,
           .input_advice = "hdr-auto takes PQ, HLG, SDR or linear light. Correct the "
                           "colorimetry in the caps.",
           .output_advice = "hdr-auto gives SDR, or HDR in BT.2020: ask for a "
                            "colorimetry such as bt2100-pq, bt2100-hlg or bt709."}) {}

void AutoFilter::start() {
  DisplayFilter::start();
  take_settings();  // A gap sends the caps before any picture.
  process_ = {};
}

AutoFilter::Settings AutoFilter::take_settings() {
  Settings settings = settings_.copy();
  double& peak = settings.display_peak;
  set_unnamed_output(peak > 0 ? Unnamed::best_if_deep : Unnamed::sdr);
  peak = peak > 0 ? std::max(peak, colour::sdr_peak) : adapt::usual_display_peak;
  describe_output({settings.display()});
  set_dither(settings.dither);
  return settings;
}

void AutoFilter::follow(const metadata::PictureMetadata& stream, Duration elapsed) {
  Settings settings = take_settings();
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
  follow_format(format, elapsed);
}

void AutoFilter::announce(const char* name) {
  const std::string_view before = std::exchange(process_, name);
  if (before == process_) return;
  if (!before.empty()) ++switches_;
  post(own(gst_structure_new("hdrcast-process", "process", G_TYPE_STRING, name, "frame",
                             G_TYPE_UINT64, frame_number(), "pts", G_TYPE_UINT64, timestamp(),
                             nullptr)));
}

}  // namespace hdrcast::common
