// The base of the pixel elements whose plans come from an Adapter. They draw subtitles afterwards.
#pragma once

#include "common/subtitles.h"
#include "common/video_filter.h"
#include "core/adapt/adapter.h"

namespace hdrcast::common {

// NOLINTNEXTLINE(misc-multiple-inheritance): properties bind to the members of one struct.
struct AdaptingSettings : adapt::Settings, adapt::Policy {
  // What an adapted picture counts as mastered on.
  [[nodiscard]] auto display() const {
    return metadata::MasteringDisplay::bt2020(display_peak, display_black);
  }
};

class AdaptingFilter : public VideoFilter {
 public:
  static void init_class(GstVideoFilterClass* klass, std::vector<Property>& properties);

 protected:
  AdaptingFilter(GstElement* element, Abilities abilities);

  // For follow(). It is adapter().follow(), and then take_choice().
  const adapt::Choice& choose(const metadata::PictureMetadata& picture, Duration elapsed,
                              const AdaptingSettings& settings);
  // Reports the fault of the adapter's choice, and has it planned with these settings.
  const adapt::Choice& take_choice(const adapt::Settings& settings);
  [[nodiscard]] adapt::PictureSize input_size() const {
    return {input_info().width, input_info().height};
  }
  adapt::Adapter& adapter() { return adapter_; }

  bool study(const Picture& picture) override;
  plan::Plan make_plan(const colour::Signal& input, const colour::Signal& output) override;
  void forget_pictures() override { adapter_.forget(); }
  std::vector<drawing::Layer> graphics(GstBuffer* input, const pixel::SourceFrame& frame,
                                       const colour::Signal& signal) override;
  // In cd/m², as a Palette takes it.
  [[nodiscard]] double graphics_white(const colour::Signal& signal) const;

 private:
  adapt::Adapter adapter_;
  adapt::Settings in_use_;
  Subtitles subtitles_;
};

}  // namespace hdrcast::common
