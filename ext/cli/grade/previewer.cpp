#include "cli/grade/previewer.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/analysis/histogram.h"
#include "core/colour/transfer.h"
#include "core/director/coding.h"
#include "hdrmeta/content.h"

namespace hdrcast::grade {
namespace {

using common::own;
using director::Target;

double hdr_peak(const Analysis& analysis) {
  return director::display_of(set_for(Target::hdr, analysis.scenes.front().automatic)).peak;
}

// One fixed view of HDR light for the whole clip, so that source and result can be compared.
std::string viewed(const std::string& element, const Analysis& analysis) {
  int brightest = 0;
  for (const Scene& scene : analysis.scenes) {
    brightest = std::max(brightest, scene.automatic.maximum_maxrgb_pq);
  }
  const double peak =
      std::max(colour::nits_from_pq(analysis::Histogram::level_of(brightest)), hdr_peak(analysis));
  return fmt::format(
      "{} ! video/x-raw,colorimetry=bt2100-pq ! hdr-convert source-peak={:.3f} dither=false"
      " ! video/x-raw,format=RGBA,colorimetry=sRGB",
      element, peak);
}

// Full-range R'G'B' in BT.709. The element's power of 1/2.2 suits a computer's monitor.
constexpr const char* sdr_chain = "vivid-adapt ! video/x-raw,format=RGBA,colorimetry=1:1:5:1";

// With `message` in place of any metadata of its own.
Image render(io::Filter& filter, const io::Frame* frame, metadata::MessagePtr message = {}) {
  if (!frame) return {};
  const auto buffer = own(gst_buffer_copy(gst_sample_get_buffer(frame->sample.get())));
  metadata::PictureMetadata& metadata = meta::edit(buffer.get());
  metadata = {};
  metadata.colour = frame->picture.metadata.colour;
  metadata.mastering = frame->picture.metadata.mastering;
  if (message) metadata.add(std::move(message));
  const auto input =
      own(gst_sample_new(buffer.get(), gst_sample_get_caps(frame->sample.get()), nullptr, nullptr));

  const auto output = filter.run(input.get());
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, gst_sample_get_caps(output.get()))) return {};
  // Rows of four bytes a pixel have no padding.
  const common::MappedBuffer mapped(gst_sample_get_buffer(output.get()));
  return {{info.width, info.height},
          {reinterpret_cast<const char*>(mapped.bytes().data()),
           std::min(mapped.bytes().size(), info.size)}};
}

}  // namespace

Previewer::Previewer(const io::Input& input, const Analysis& analysis)
    : analysis_(&analysis),
      frames_(input, {.largest = {960, 540}, .read_ahead = 250, .read_back = 8}),
      source_view_(viewed("hdr-convert", analysis)),
      hdr_view_(
          viewed(fmt::format("vivid-adapt display-peak={:.3f}", hdr_peak(analysis)), analysis)),
      sdr_view_(sdr_chain),
      thumbnails_(input, {.largest = {160, 90}}),
      thumbnail_view_(viewed("hdr-convert", analysis)) {}

Image Previewer::source(std::uint64_t frame) {
  const std::scoped_lock lock(mutex_);
  return render(source_view_, frames_.at(frame));
}

Image Previewer::adapted(std::uint64_t frame, Target target, const vivid::Metadata& metadata) {
  const std::scoped_lock lock(mutex_);
  return render(target == Target::hdr ? hdr_view_ : sdr_view_, frames_.at(frame),
                analysis_->scene_of(frame).is_sdr ? nullptr : message_of(metadata));
}

Image Previewer::thumbnail(std::uint64_t frame) {
  const std::scoped_lock lock(thumbnail_mutex_);
  return render(thumbnail_view_, thumbnails_.at(frame));
}

}  // namespace hdrcast::grade
