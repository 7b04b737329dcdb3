// Our own frames, as a stock muxer wants them.
#include <fmt/core.h>

#include "cli/io/remux/feed.h"
#include "cli/io/remux/stand_in.h"
#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;

// mp4mux makes VP9's record of these. That of GStreamer 1.22 crashes without a chroma site.
void describe_vp9(GstCaps* caps, const codecs::VideoFormat& format) {
  const int chroma = format.chroma_format;
  const char* profile =
      std::array{"0", "1", "2", "3"}[(format.bit_depth > 8 ? 2 : 0) + (chroma == 420 ? 0 : 1)];
  const std::string sampling = fmt::format("{}:{}:{}", chroma / 100, chroma / 10 % 10, chroma % 10);
  gst_caps_set_simple(caps, "profile", G_TYPE_STRING, profile, "chroma-format", G_TYPE_STRING,
                      sampling.c_str(), "bit-depth-luma", G_TYPE_UINT, format.bit_depth,
                      "bit-depth-chroma", G_TYPE_UINT, format.bit_depth, "chroma-site",
                      G_TYPE_STRING, "mpeg2", nullptr);
}

common::Ptr<GstCaps> caps_of(const Frames& frames, const Target& target) {
  const Outline& outline = frames.outline();
  Bytes record = frames.record();
  if (outline.track.codec == Id::h266 && !record.empty()) {
    // MP4 alone has a version and flags before it. The record starts with reserved ones.
    constexpr int full_box_size = 4;
    if (record.front() == 0 && record.size() > full_box_size) {
      record.erase(record.begin(), record.begin() + full_box_size);
    }
    if (target.container == Container::mp4) record.insert(record.begin(), full_box_size, 0);
  }
  const Id codec = needs_stand_in(outline.track.codec) ? Id::h265 : outline.track.codec;
  codecs::VideoFormat format = outline.format;
  format.frame_rate = outline.rate;
  auto caps = media::coded_caps_of(codec, record, format, frames.has_sets_in_frames());
  gst_caps_set_simple(caps.get(), "pixel-aspect-ratio", GST_TYPE_FRACTION,
                      static_cast<int>(outline.pixel_shape.width),
                      static_cast<int>(outline.pixel_shape.height), nullptr);
  if (codec == Id::vp9) describe_vp9(caps.get(), format);
  if (outline.colour.transfer != metadata::ColourCodes::unspecified || codec == Id::vp9) {
    const std::string colour = media::to_string(meta::to_colorimetry(outline.colour));
    gst_caps_set_simple(caps.get(), "colorimetry", G_TYPE_STRING, colour.c_str(), nullptr);
  }
  return caps;
}

class VideoFeed final : public Feed {
 public:
  VideoFeed(Frames& frames, const Target& target, std::function<void(double)> progress)
      : frames_(&frames), progress_(std::move(progress)) {
    description = {.name = std::string(name_of(frames.outline().track.codec)) + " video",
                   .caps = caps_of(frames, target),
                   .start = frames.outline().start};
  }

  std::optional<Item> next() override {
    const auto frame = frames_->next();
    if (!frame) return std::nullopt;
    progress_(frames_->progress());
    // Muxers drop what comes before the first key frame.
    auto buffer =
        media::coded_buffer(frame->data, !std::exchange(started_, true) || frame->entry_point);
    GST_BUFFER_DURATION(buffer.get()) = frame->duration.count();
    return Item{std::move(buffer), frame->pts, frame->dts};
  }

 private:
  Frames* frames_;
  std::function<void(double)> progress_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Feed> make_video_feed(Frames& frames, const Target& target,
                                      std::function<void(double)> progress) {
  return std::make_unique<VideoFeed>(frames, target, std::move(progress));
}

}  // namespace hdrcast::io::remux
