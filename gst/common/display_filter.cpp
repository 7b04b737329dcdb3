#include "common/display_filter.h"

#include "common/png_file.h"
#include "common/video_frame.h"
#include "hdrmeta/link_content.h"

namespace hdrcast::common {
namespace {

DisplayFilter& display_filter_of(gpointer object) { return impl_of<DisplayFilter>(object); }

}  // namespace

void DisplayFilter::init_class(GstVideoFilterClass* klass, std::vector<Property>& properties) {
  VideoFilter::init_class(klass, properties);
  add_graphics_properties(properties);

  // VideoFilter's functions, which are the same for every element.
  auto* base = GST_BASE_TRANSFORM_CLASS(klass);
  static const GstVideoFilterClass inherited = *klass;
  base->sink_event = [](GstBaseTransform* t, GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) display_filter_of(t).display_.badge = {};
    return inherited.parent_class.sink_event(t, event);
  };
  base->submit_input_buffer = [](GstBaseTransform* t, gboolean discont, GstBuffer* input) {
    auto buffer = own(input);
    return guarded(t, GST_FLOW_ERROR, [&] {
      const meta::LinkContent* link = meta::find_link(input);
      display_filter_of(t).display_.packets = link ? std::optional(link->packets) : std::nullopt;
      return inherited.parent_class.submit_input_buffer(t, discont, buffer.release());
    });
  };
  klass->transform_frame = [](GstVideoFilter* f, GstVideoFrame* source, GstVideoFrame* target) {
    const GstFlowReturn result = inherited.transform_frame(f, source, target);
    if (result != GST_FLOW_OK) return result;
    return guarded(f, GST_FLOW_ERROR, [&] {
      display_filter_of(f).draw_badge(*target);
      return GST_FLOW_OK;
    });
  };
}

void DisplayFilter::add_graphics_properties(std::vector<Property>& properties) {
  PropertyTable table(properties, &DisplayFilter::graphics_);
  table.add({"graphics-level", "Graphics level",
             "The cd/m² of menus and subtitles in the picture, which HDR Vivid's curve then holds "
             "steady (0: there are none)"},
            &GraphicsSettings::level, 0, colour::pq_peak);
  table.add({"badge", "Badge", "The formats that show a badge when they start"},
            &GraphicsSettings::badge);
  table.add({"badge-duration", "Badge duration", "How long the badge stays, in ns (-1: for ever)"},
            &GraphicsSettings::badge_duration);
  table.add({"badge-image", "Badge image", "A PNG file to show in place of the format's name"},
            &GraphicsSettings::badge_path);
  after_setting(properties, &DisplayFilter::load_badge_image);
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

DisplayFilter::Arrival DisplayFilter::arrival_of(
    const metadata::PictureMetadata& stream,
    const std::optional<metadata::MasteringDisplay>& display) {
  if (!display_.packets) {
    display_.graphics_level = graphics_.copy().level;
    return {stream, display_.graphics_level};
  }
  metadata::PictureMetadata picture;
  try {
    const link::Signalling received = link::read_packets(*display_.packets);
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
  return {std::move(picture), display_.graphics_level};
}

void DisplayFilter::follow_format(std::optional<metadata::Format> format, Duration elapsed,
                                  double peak) {
  const GraphicsSettings settings = graphics_.copy();
  if (!settings.badge_fault.empty()) notice(settings.badge_fault);
  display_.badge.follow(format, elapsed,
                        {settings.badge, settings.badge_duration, settings.badge_image});
  const double level = display_.graphics_level;
  display_.badge_white = std::min(level > 0 ? level : colour::reference_white, peak);
}

const adapt::automatic::Preference& DisplayFilter::preference_from(const std::string& text) {
  if (const auto warning = display_.prefer.follow(text)) notice(*warning);
  return display_.prefer.preference();
}

void DisplayFilter::draw_badge(const GstVideoFrame& frame) {
  if (!display_.badge.visible()) return;
  using enum colour::Transfer;
  const auto caps = own(gst_pad_get_current_caps(GST_BASE_TRANSFORM(element())->srcpad));
  if (!caps) return;
  const auto signal =
      input_colour(gst_caps_get_structure(caps.get(), 0), std::array{pq, hlg, sdr, linear}).signal;
  if (!signal) return;
  display_.badge.draw(target_frame(frame, GST_VIDEO_FILTER(element())->in_info, caps.get()),
                      *signal,
                      signal->transfer == sdr ? colour::reference_white : display_.badge_white);
}

}  // namespace hdrcast::common
