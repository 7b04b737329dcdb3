// What hdr-auto does, wherever the pixels are rendered.
#pragma once

#include "common/display_filter.h"

namespace hdrcast::common {

class AutoFilter : public DisplayFilter {
 public:
  void start() override;

 protected:
  // Those that come on top of DisplayFilter's.
  static void add_properties(std::vector<Property>& properties);

  explicit AutoFilter(GstElement* element);

 private:
  struct Settings : AdaptingSettings {
    std::string prefer = adapt::usual_preference_text();
    bool dither = true;
  };

  // Tells the base of the display. The result has the peak that HDR output is for.
  Settings take_settings();
  void follow(const metadata::PictureMetadata& stream, Duration elapsed) override;
  void announce(const char* name);

  Shared<Settings> settings_;
  std::string_view process_;
  Counter dynamic_{*this, "dynamic"};
  Counter static_{*this, "static"};
  Counter switches_{*this, "switches"};
};

}  // namespace hdrcast::common
