// The base of the pixel elements that serve a display. They take packets from a link in place of
// the stream's metadata, know the level of the graphics, and show the format's badge.
#pragma once

#include "common/adapting_filter.h"
#include "common/preference_text.h"
#include "core/link/badge.h"

namespace hdrcast::common {

class DisplayFilter : public AdaptingFilter {
 public:
  static void init_class(GstVideoFilterClass* klass, std::vector<Property>& properties);

  void start() override;

 protected:
  static void add_properties(std::vector<Property>& properties);

  DisplayFilter(GstElement* element, Abilities abilities);

  // These are for follow().

  // A picture that came in monitor mode counts as mastered on `display`.
  metadata::PictureMetadata arrival_of(const metadata::PictureMetadata& stream,
                                       const std::optional<metadata::MasteringDisplay>& display);
  [[nodiscard]] double graphics_level() const { return display_.graphics_level; }
  void follow_format(std::optional<metadata::Format> format, Duration elapsed);
  // From the property `prefer`. A bad text costs a warning.
  const adapt::Preference& preference_from(const std::string& text) {
    return display_.prefer.follow(text, [this](const std::string& warning) { notice(warning); });
  }

 private:
  struct GraphicsSettings {
    double level = 0;
    metadata::FormatSet badge;
    Duration badge_duration = link::BadgeSettings{}.duration;
    std::string badge_path;
    std::shared_ptr<const link::BadgeImage> badge_image;
    std::string badge_fault;
  };

  struct DisplayState {
    std::optional<metadata::MasteringDisplay> mastering;  // By the last good packets.
    double graphics_level = 0;
    link::Badge badge;
    PreferenceText prefer;
  };

  void begin_programme() override { display_.badge = {}; }
  std::vector<drawing::Layer> graphics(GstBuffer* input, const pixel::SourceFrame& frame,
                                       const colour::Signal& signal) override;
  void load_badge_image();

  Shared<GraphicsSettings> graphics_;
  DisplayState display_;
};

}  // namespace hdrcast::common
