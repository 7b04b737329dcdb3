#include "common/adapting_filter.h"

#include "common/log_text.h"

namespace hdrcast::common {

const adapt::Choice& AdaptingFilter::choose(const metadata::PictureMetadata& picture,
                                            Duration elapsed, const AdaptingSettings& settings) {
  adapter_.follow(picture, input_signal().transfer, elapsed, settings);
  return take_choice(settings);
}

const adapt::Choice& AdaptingFilter::take_choice(const adapt::Settings& settings) {
  in_use_ = settings;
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

}  // namespace hdrcast::common
