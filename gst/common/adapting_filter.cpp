#include "common/adapting_filter.h"

#include "common/log_text.h"
#include "core/drawing/words.h"

namespace hdrcast::common {

void AdaptingFilter::init_class(GstVideoFilterClass* klass, std::vector<Property>& properties) {
  VideoFilter::init_class(klass, properties,
                          with_overlays(own(gst_caps_from_string(raw_video_caps))));
}

AdaptingFilter::AdaptingFilter(GstElement* element, Abilities abilities)
    : VideoFilter(element, std::move(abilities)) {
  set_unnamed_output(Unnamed::best_if_deep);
}

const adapt::Choice& AdaptingFilter::choose(const metadata::PictureMetadata& picture,
                                            Duration elapsed, const AdaptingSettings& settings) {
  const colour::Signal& input = input_signal();
  const adapt::Choice& choice =
      adapter_.follow(picture, {input.transfer, input.primaries, input_size()}, elapsed, settings);
  if (settings.dedicated && settings.dedicated->any() && !choice.reception) {
    const std::string name = drawing::title_of(input.transfer);
    notice("The input is " + name + ", which " + metadata::names_of(*settings.dedicated, " or ") +
           " does not go with, so it is only converted. hdr-auto applies every format. If the "
           "picture is not really " +
           name + ", correct the colorimetry in the caps.");
  }
  return take_choice(settings);
}

const adapt::Choice& AdaptingFilter::take_choice(const adapt::Settings& settings) {
  in_use_ = settings;
  if (adapter_.begins_programme()) {
    HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": a programme begins", frame_number());
    begin_programme();
  }
  const adapt::Choice& choice = adapter_.choice();
  HDRCAST_LOG(*this, LOG, "frame %" G_GUINT64_FORMAT ": applies %s", frame_number(),
              log_text(choice).c_str());
  if (choice.fault) report_fault(*choice.fault, frame_number());
  return choice;
}

bool AdaptingFilter::study(const Picture& picture) {
  return adapter_.aim(
      {picture.input, picture.output, in_use_, {picture.frame.width, picture.frame.height}});
}

plan::Plan AdaptingFilter::make_plan(const colour::Signal&, const colour::Signal&) {
  HDRCAST_LOG(*this, DEBUG, "frame %" G_GUINT64_FORMAT ": the process is %s, with display-peak %g",
              frame_number(), adapter_.process(), in_use_.display_peak);
  adapt::Adaptation made = adapter_.make_plan();
  if (made.fault) report_fault(*made.fault, frame_number());
  return std::move(made.plan);
}

std::vector<drawing::Layer> AdaptingFilter::graphics(GstBuffer* input, const pixel::SourceFrame&,
                                                     const colour::Signal& signal) {
  return subtitles_.layers_of(input, signal, graphics_white(signal));
}

double AdaptingFilter::graphics_white(const colour::Signal& signal) const {
  if (signal.transfer == colour::Transfer::sdr) return colour::reference_white;
  const double level =
      in_use_.graphics_level > 0 ? in_use_.graphics_level : in_use_.reference_white;
  return in_use_.display_peak > 0 ? std::min(level, in_use_.display_peak) : level;
}

}  // namespace hdrcast::common
