#include "cli/grade/previewer.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/render/turn.h"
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

std::string hdr_adapter(const Analysis& analysis) {
  return fmt::format("vivid-adapt display-peak={:.3f}", hdr_peak(analysis));
}

// An SDR set's light, carried in PQ, so that a monitor need not change its mode with the page.
constexpr const char* sdr_in_pq =
    "vivid-adapt ! video/x-raw,colorimetry=bt709 ! hdr-convert reference-white=100";

// A picture can be turned only if its chroma is the same both ways.
std::string for_monitor(const std::string& chain, const std::optional<Monitor>& monitor,
                        io::Turn turn) {
  if (!monitor) return "identity";
  return fmt::format("{} ! video/x-raw,colorimetry={}{}", chain, monitor->colorimetry(),
                     turn == io::Turn{} ? "" : ",format=I420_10LE");
}

Size before_turning(Size size, io::Turn turn) {
  return turn.transposed ? Size{size.height, size.width} : size;
}

}  // namespace

Previewer::Previewer(const Clip& clip, const Analysis& analysis, Monitors& monitors)
    : analysis_(&analysis),
      turn_(clip.turn),
      monitors_(&monitors),
      frames_(clip.input, {.largest = before_turning({960, 540}, turn_),
                           .read_ahead = 250,
                           .read_back = 8,
                           .keeps_whole = monitors.any()}),
      page_views_(viewed("hdr-convert", analysis), viewed(hdr_adapter(analysis), analysis),
                  sdr_chain),
      thumbnails_(clip.input, {.largest = before_turning({160, 90}, turn_)}),
      thumbnail_view_(viewed("hdr-convert", analysis)) {
  if (!monitors.any()) return;
  monitor_views_ =
      std::make_unique<Views>(for_monitor("hdr-convert", monitors.source, turn_),
                              for_monitor(hdr_adapter(analysis), monitors.adapted, turn_),
                              for_monitor(sdr_in_pq, monitors.adapted, turn_));
}

Image Previewer::source(std::uint64_t frame) {
  const std::scoped_lock lock(mutex_);
  return image_of(page_views_.source, frames_.at(frame));
}

Image Previewer::adapted(std::uint64_t frame, Target target, const vivid::Metadata& metadata) {
  const std::scoped_lock lock(mutex_);
  return image_of(page_views_.adapted(target), frames_.at(frame), &metadata);
}

void Previewer::show_on_monitors(std::uint64_t frame, Target target,
                                 const vivid::Metadata& metadata) {
  if (!monitor_views_) return;
  const std::scoped_lock lock(mutex_);
  const Frames::Kept* kept = frames_.at(frame);
  if (!kept) return;
  // Both are made before either is shown, so that they change together.
  auto& [source, adapted] = *monitors_;
  GstSample* whole = kept->whole.get();
  const auto before = source ? render(monitor_views_->source, kept->picture, whole) : nullptr;
  const auto after =
      adapted ? render(monitor_views_->adapted(target), kept->picture, whole, &metadata) : nullptr;
  if (source) source->show(before.get());
  if (adapted) adapted->show(after.get());
}

Image Previewer::thumbnail(std::uint64_t frame) {
  const std::scoped_lock lock(thumbnail_mutex_);
  return image_of(thumbnail_view_, thumbnails_.at(frame));
}

common::Ptr<GstSample> Previewer::render(io::Filter& view, const io::Picture& picture,
                                         GstSample* pixels, const vivid::Metadata* metadata) const {
  const auto buffer = own(gst_buffer_copy(gst_sample_get_buffer(pixels)));
  metadata::PictureMetadata& carried = meta::edit(buffer.get());
  carried = {};
  carried.colour = picture.metadata.colour;
  carried.mastering = picture.metadata.mastering;
  if (metadata && !analysis_->scene_of(picture.frame).is_sdr) carried.add(message_of(*metadata));
  const auto input =
      own(gst_sample_new(buffer.get(), gst_sample_get_caps(pixels), nullptr, nullptr));
  return render::turned(view.run(input.get()), turn_);
}

Image Previewer::image_of(io::Filter& view, const Frames::Kept* frame,
                          const vivid::Metadata* metadata) const {
  if (!frame) return {};
  const auto output = render(view, frame->picture, frame->scaled.get(), metadata);
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, gst_sample_get_caps(output.get()))) return {};
  // Rows of four bytes a pixel have no padding.
  const common::MappedBuffer mapped(gst_sample_get_buffer(output.get()));
  return {{info.width, info.height},
          {reinterpret_cast<const char*>(mapped.bytes().data()),
           std::min(mapped.bytes().size(), info.size)}};
}

}  // namespace hdrcast::grade
