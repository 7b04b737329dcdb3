#include "cli/io/remux/video_feed.h"

#include <fmt/core.h>

#include "cli/io/remux/stand_in.h"
#include "common/video_caps.h"
#include "hdrmeta/content.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;
using common::own;

// mp4mux makes VP9's record of these. That of GStreamer 1.22 crashes without a chroma site.
std::string vp9_fields(const codecs::VideoFormat& format) {
  const int profile = (format.bit_depth > 8 ? 2 : 0) + (format.chroma_format == 420 ? 0 : 1);
  const int chroma = format.chroma_format;
  return fmt::format(
      "profile=(string){},chroma-format=(string){}:{}:{},bit-depth-luma=(uint){},"
      "bit-depth-chroma=(uint){},chroma-site=mpeg2",
      profile, chroma / 100, chroma / 10 % 10, chroma % 10, format.bit_depth, format.bit_depth);
}

std::string fields_of(Id codec, const Frames& frames) {
  if (codec == Id::vp9) return vp9_fields(frames.outline().format);
  if (codec == Id::av1) return "stream-format=obu-stream,alignment=tu";
  const char* format = frames.has_sets_in_frames() ? "hev1" : "hvc1";
  if (codec == Id::h264) format = frames.has_sets_in_frames() ? "avc3" : "avc";
  return fmt::format("stream-format={},alignment=au",
                     frames.record().empty() ? "byte-stream" : format);
}

common::Ptr<GstCaps> caps_of(const Frames& frames, const Target& target) {
  const Outline& outline = frames.outline();
  const Id codec = needs_stand_in(outline.track.codec) ? Id::h265 : outline.track.codec;
  const std::string text =
      fmt::format("{},{},width={},height={},framerate={}/{},pixel-aspect-ratio={}/{}",
                  codecs::names_of(codec).media_type, fields_of(codec, frames),
                  outline.format.width, outline.format.height, outline.rate.numerator,
                  outline.rate.denominator, outline.pixel_shape.width, outline.pixel_shape.height);
  auto caps = own(gst_caps_from_string(text.c_str()));
  if (outline.colour.transfer != metadata::ColourCodes::unspecified || codec == Id::vp9) {
    const std::string colour = common::to_string(meta::to_colorimetry(outline.colour));
    gst_caps_set_simple(caps.get(), "colorimetry", G_TYPE_STRING, colour.c_str(), nullptr);
  }
  Bytes record = frames.record();
  if (record.empty()) return caps;
  if (outline.track.codec == Id::h266) {
    // MP4 alone has a version and flags before it. The record starts with reserved ones.
    constexpr int full_box_size = 4;
    if (record.front() == 0 && record.size() > full_box_size) {
      record.erase(record.begin(), record.begin() + full_box_size);
    }
    if (target.container == Container::mp4) record.insert(record.begin(), full_box_size, 0);
  }
  const auto buffer = own(gst_buffer_new_memdup(record.data(), record.size()));
  gst_caps_set_simple(caps.get(), "codec_data", GST_TYPE_BUFFER, buffer.get(), nullptr);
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
    auto buffer = own(gst_buffer_new_memdup(frame->data.data(), frame->data.size()));
    GST_BUFFER_DURATION(buffer.get()) = frame->duration.count();
    // Muxers drop what comes before the first key frame.
    const bool is_first = !std::exchange(started_, true);
    if (!frame->entry_point && !is_first) {
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DELTA_UNIT);
    }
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
