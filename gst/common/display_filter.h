// The base of the pixel elements that serve a display. They take packets from a link in place of
// the stream's metadata, know the level of the graphics, and show the format's badge.
#pragma once

#include "common/preference_text.h"
#include "common/video_filter.h"
#include "core/link/badge.h"
#include "core/link/packets.h"

namespace hdrcast::common {

// Makes setting the property that was added last also call `action`, on the caller's thread.
template <class Owner>
void after_setting(std::vector<Property>& properties, void (Owner::*action)()) {
  properties.back().set = [set = properties.back().set, action](Element& element,
                                                                const GValue* value) {
    set(element, value);
    (static_cast<Owner&>(element).*action)();
  };
}

class DisplayFilter : public VideoFilter {
 public:
  static void init_class(GstVideoFilterClass* klass, std::vector<Property>& properties);

  void start() override;

 protected:
  using VideoFilter::VideoFilter;

  // These three are for follow().

  struct Arrival {
    metadata::PictureMetadata metadata;
    double graphics_level = 0;
  };
  // A picture that came in monitor mode counts as mastered on `display`.
  Arrival arrival_of(const metadata::PictureMetadata& stream,
                     const std::optional<metadata::MasteringDisplay>& display);
  // The badge is as bright as the graphics, but no brighter than `peak`.
  void follow_format(std::optional<metadata::Format> format, Duration elapsed, double peak);
  // From the property `prefer`. A bad text costs a warning.
  const adapt::automatic::Preference& preference_from(const std::string& text);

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
    std::optional<link::Packets> packets;                 // Of the picture being submitted.
    std::optional<metadata::MasteringDisplay> mastering;  // By the last good packets.
    double graphics_level = 0;
    link::Badge badge;
    double badge_white = 0;
    PreferenceText prefer;
  };

  static void add_graphics_properties(std::vector<Property>& properties);
  [[nodiscard]] bool can_share_pixels() const override { return !display_.badge.visible(); }
  void load_badge_image();
  void draw_badge(const GstVideoFrame& frame);

  Shared<GraphicsSettings> graphics_;
  DisplayState display_;
};

}  // namespace hdrcast::common
