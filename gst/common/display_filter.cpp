#include "common/display_filter.h"

#include "common/players.h"
#include "common/png_file.h"
#include "hdrmeta/link_content.h"

namespace hdrcast::common {

void DisplayFilter::init_class(GstVideoFilterClass* klass, std::vector<Property>& properties) {
  AdaptingFilter::init_class(klass, properties);
  add_properties(properties);
}

void DisplayFilter::add_properties(std::vector<Property>& properties) {
  PropertyTable table(properties, &DisplayFilter::graphics_);
  table.add({"graphics-level", "Graphics level",
             "The cd/m² of subtitles, and of menus in the picture, which HDR Vivid's curve then "
             "holds steady (0: subtitles have reference white, and there are no menus)"},
            &GraphicsSettings::level, 0, colour::pq_peak);
  table.add({"badge", "Badge", "The formats that show a badge when they start"},
            &GraphicsSettings::badge);
  table.add({"badge-duration", "Badge duration", "How long the badge stays, in ns (-1: for ever)"},
            &GraphicsSettings::badge_duration);
  table.add({"badge-image", "Badge image", "A PNG file to show in place of the format's name"},
            &GraphicsSettings::badge_path);
  after_setting<DisplayFilter>(properties, &DisplayFilter::load_badge_image);
}

DisplayFilter::DisplayFilter(GstElement* element, Abilities abilities)
    : AdaptingFilter(element, std::move(abilities)) {
  rank_parsers();
}

void DisplayFilter::start() {
  VideoFilter::start();
  display_ = {};
}

void DisplayFilter::load_badge_image() {
  const std::string path = graphics_.copy().badge_path;
  std::shared_ptr<const link::BadgeImage> image;
  std::string fault;
  try {
    if (!path.empty()) image = std::make_shared<link::BadgeImage>(read_png(path));
  } catch (const std::exception& error) {
    fault = "badge-image: " + path + ": " + error.what() + ". The format's name is shown instead.";
  }
  graphics_.set(&GraphicsSettings::badge_image, std::move(image));
  graphics_.set(&GraphicsSettings::badge_fault, std::move(fault));
}

metadata::PictureMetadata DisplayFilter::arrival_of(
    const metadata::PictureMetadata& stream,
    const std::optional<metadata::MasteringDisplay>& display) {
  const meta::LinkContent* carried = meta::find_link(input_buffer());
  if (!carried) {
    display_.graphics_level = graphics_.copy().level;
    return stream;
  }
  metadata::PictureMetadata picture;
  try {
    const link::Signalling received = link::read_packets(carried->packets);
    const bool adapted = received.mode == link::Mode::monitor;
    // A link repeats its metadata for every picture, so there is nothing to hold.
    if (received.message) {
      picture.add(received.message);
    } else {
      forget_pictures();
    }
    display_.mastering = adapted ? display : received.statics.mastering;
    picture.light_level = received.statics.light_level;
    const bool stated = adapted || received.graphics_level > 0;
    display_.graphics_level = stated ? received.graphics_level : graphics_.copy().level;
  } catch (const syntax::Error& error) {
    report_fault(error.what(), frame_number());  // All stays as for the picture before.
  }
  picture.mastering = display_.mastering;
  return picture;
}

void DisplayFilter::follow_format(std::optional<metadata::Format> format, Duration elapsed) {
  const GraphicsSettings settings = graphics_.copy();
  if (!settings.badge_fault.empty()) notice(settings.badge_fault);
  display_.badge.follow(format, elapsed,
                        {settings.badge, settings.badge_duration, settings.badge_image});
}

std::vector<drawing::Layer> DisplayFilter::graphics(GstBuffer* input,
                                                    const pixel::SourceFrame& frame,
                                                    const colour::Signal& signal) {
  std::vector<drawing::Layer> layers = AdaptingFilter::graphics(input, frame, signal);
  if (auto badge = display_.badge.layer(frame, signal, graphics_white(signal))) {
    layers.push_back(std::move(*badge));
  }
  return layers;
}

}  // namespace hdrcast::common
