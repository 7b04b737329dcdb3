#include "cli/report/thumbnailer.h"

#include <fmt/core.h>
#include <gst/video/video.h>

#include <algorithm>

#include "cli/errors.h"
#include "cli/render/turn.h"

namespace hdrcast::report {
namespace {

constexpr double box_width = 480;
constexpr double box_height = 270;
// Full-range R'G'B' with BT.709's transfer and primaries: a browser shows SDR video's signal as is.
constexpr const char* browser_colour = "1:1:5:1";

int even(double size) { return std::max(16, static_cast<int>(size / 2 + 0.25) * 2); }

}  // namespace

void Thumbnailer::start(GstSample* first) {
  const bool jpeg = io::has_element("jpegenc");
  if (!jpeg && !io::has_element("pngenc")) {
    throw cli::SetupError("GStreamer has neither jpegenc nor pngenc here");
  }
  media_type_ = jpeg ? "image/jpeg" : "image/png";
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, gst_sample_get_caps(first))) {
    throw cli::SetupError("The decoder does not state the pictures' size");
  }
  const double width = 1.0 * info.width * info.par_n / info.par_d;
  const double across = turn_.transposed ? info.height : width;
  const double down = turn_.transposed ? width : info.height;
  const double scale = std::min({box_width / across, box_height / down, 1.0});
  shrinker_.emplace(
      fmt::format("hdr-auto ! video/x-raw,format=RGB,colorimetry={} ! videoscale method=lanczos ! "
                  "video/x-raw,width={},height={},pixel-aspect-ratio=1/1",
                  browser_colour, even(width * scale), even(info.height * scale)));
  encoder_.emplace(jpeg ? "jpegenc quality=82" : "pngenc");
}

std::string Thumbnailer::address_of(GstSample* frame) {
  if (!encoder_) start(frame);
  const auto image =
      encoder_.value().run(render::turned(shrinker_.value().run(frame), turn_).get());
  const common::MappedBuffer file(gst_sample_get_buffer(image.get()));
  return "data:" + media_type_ + ";base64," +
         common::take_string(g_base64_encode(file.bytes().data(), file.bytes().size()));
}

}  // namespace hdrcast::report
