#include "cli/io/ffmpeg/video_decoder.h"

#include <fmt/core.h>
#include <gst/video/video.h>

extern "C" {
#include <libavutil/pixdesc.h>
}

#include "cli/errors.h"

namespace hdrcast::io::ffmpeg {
namespace {

using codecs::Id;
using common::own;

// 4:0:0 becomes 4:2:0 without colour.
constexpr auto formats = std::to_array<std::pair<AVPixelFormat, GstVideoFormat>>({
    {AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_GRAY10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_GRAY12LE, GST_VIDEO_FORMAT_I420_12LE},
    {AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUVJ420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_YUV420P12LE, GST_VIDEO_FORMAT_I420_12LE},
    {AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUVJ422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE},
    {AV_PIX_FMT_YUV422P12LE, GST_VIDEO_FORMAT_I422_12LE},
    {AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUVJ444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE},
    {AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE},
    {AV_PIX_FMT_GBRP, GST_VIDEO_FORMAT_GBR},
    {AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE},
    {AV_PIX_FMT_GBRP12LE, GST_VIDEO_FORMAT_GBR_12LE},
    {AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUVA420P10LE, GST_VIDEO_FORMAT_I420_10LE},
});

// libavcodec's own for AV1 needs a GPU.
const AVCodec& decoder_for(Id codec) {
  constexpr auto names = std::to_array<std::pair<Id, const char*>>({{Id::h264, "h264"},
                                                                    {Id::h265, "hevc"},
                                                                    {Id::h266, "vvc"},
                                                                    {Id::av1, "libdav1d"},
                                                                    {Id::avs2, "libdavs2"},
                                                                    {Id::avs3, "libuavs3d"},
                                                                    {Id::vp9, "vp9"}});
  for (const auto& [id, name] : names) {
    const AVCodec* found = id == codec ? AV(avcodec_find_decoder_by_name)(name) : nullptr;
    if (found) return *found;
  }
  throw cli::SetupError(std::string("This needs the pictures, but libavcodec has no decoder for ") +
                        name_of(codec) + " here");
}

GstVideoFormat format_of(const AVFrame& frame) {
  for (const auto& [theirs, ours] : formats) {
    if (theirs == frame.format) return ours;
  }
  throw cli::InputError(
      fmt::format("Pictures in the format {} cannot be processed",
                  AV(av_get_pix_fmt_name)(static_cast<AVPixelFormat>(frame.format))));
}

common::Ptr<GstCaps> caps_of(const AVFrame& frame) {
  const AVRational shape =
      frame.sample_aspect_ratio.num > 0 ? frame.sample_aspect_ratio : AVRational{1, 1};
  auto caps = own(gst_caps_new_simple(
      "video/x-raw", "format", G_TYPE_STRING, gst_video_format_to_string(format_of(frame)), "width",
      G_TYPE_INT, frame.width, "height", G_TYPE_INT, frame.height, "pixel-aspect-ratio",
      GST_TYPE_FRACTION, shape.num, shape.den, nullptr));
  for (const auto& [location, site] : {std::pair{AVCHROMA_LOC_LEFT, "mpeg2"},
                                       {AVCHROMA_LOC_CENTER, "jpeg"},
                                       {AVCHROMA_LOC_TOPLEFT, "cosited"},
                                       {AVCHROMA_LOC_TOP, "v-cosited"}}) {
    if (location != frame.chroma_location) continue;
    gst_caps_set_simple(caps.get(), "chroma-site", G_TYPE_STRING, site, nullptr);
  }
  return caps;
}

codecs::Scan scan_of(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  const bool is_interlaced = (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
  const bool top_first = (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
  const bool is_interlaced = frame.interlaced_frame != 0;
  const bool top_first = frame.top_field_first != 0;
#endif
  using enum codecs::Scan;
  if (!is_interlaced) return progressive;
  return top_first ? top_field_first : bottom_field_first;
}

GstMemory* wrapped(const AVFrame& frame, int plane, std::size_t size) {
  return gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, frame.data[plane], size, 0, size,
                                AV(av_frame_clone)(&frame),
                                [](void* held) { Release()(static_cast<AVFrame*>(held)); });
}

}  // namespace

void VideoDecoder::require(Id codec) { decoder_for(codec); }

VideoDecoder::VideoDecoder(Id codec, ByteView record)
    : context_(AV(avcodec_alloc_context3)(&decoder_for(codec))) {
  if (has_nal_units(codec)) set_extradata(context_->extradata, context_->extradata_size, record);
  context_->thread_count = 0;
  context_->flags |= AV_CODEC_FLAG_OUTPUT_CORRUPT | AV_CODEC_FLAG_UNALIGNED;
  if (const int status = AV(avcodec_open2)(context_.get(), nullptr, nullptr); status < 0) {
    throw cli::InputError(
        fmt::format("The {} decoder does not start: {}", name_of(codec), text_of(status)));
  }
}

void VideoDecoder::send(ByteView sample, std::optional<std::uint64_t> label) {
  held_ = make_packet(sample);
  if (label) held_->pts = static_cast<std::int64_t>(*label);
}

void VideoDecoder::end() { is_ending_ = true; }

std::optional<VideoDecoder::Decoded> VideoDecoder::receive() {
  const auto frame = make_frame();
  // Each error stands for a picture, and no decoder holds nearly so many.
  constexpr int most_errors = 1024;
  for (int errors = 0;;) {
    const int status = AV(avcodec_receive_frame)(context_.get(), frame.get());
    if (status >= 0) break;
    has_ended_ = status == AVERROR_EOF || ++errors > most_errors;
    if (has_ended_) return std::nullopt;
    if (status != AVERROR(EAGAIN)) continue;
    if (!held_ && !is_ending_) return std::nullopt;
    if (AV(avcodec_send_packet)(context_.get(), held_.get()) != AVERROR(EAGAIN)) held_.reset();
  }

  Decoded decoded{.buffer = own(gst_buffer_new()), .caps = caps_of(*frame)};
  if (context_->codec_id == AV_CODEC_ID_H264) decoded.scan = scan_of(*frame);
  decoded.may_be_broken = (frame->flags & AV_FRAME_FLAG_CORRUPT) != 0;
  if (frame->pts != AV_NOPTS_VALUE) decoded.label = frame->pts;
  const GstVideoFormatInfo* format = gst_video_format_get_info(format_of(*frame));
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
  constexpr int planes = 3;
  for (int plane = 0; plane < planes; ++plane) {
    const bool is_there = frame->linesize[plane] > 0;
    offsets[plane] = gst_buffer_get_size(decoded.buffer.get());
    strides[plane] = frame->linesize[is_there ? plane : 0];
    const std::size_t rows =
        GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(format, is_there ? plane : 0, frame->height);
    gst_buffer_append_memory(
        decoded.buffer.get(),
        is_there ? wrapped(*frame, plane, rows * strides[plane])
                 : neutral_chroma(rows * strides[plane], static_cast<int>(format->depth[0])));
  }
  gst_buffer_add_video_meta_full(decoded.buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, format->format,
                                 frame->width, frame->height, planes, offsets.data(),
                                 strides.data());
  return decoded;
}

GstMemory* VideoDecoder::neutral_chroma(std::size_t size, int depth) {
  if (!neutral_ || gst_buffer_get_size(neutral_.get()) != size || neutral_depth_ != depth) {
    Bytes plane(size);
    const int middle = 1 << (depth - 1);
    for (std::size_t at = 0; at < size; ++at)
      plane[at] = depth > 8 && at % 2 == 1 ? middle >> 8 : middle;
    neutral_ = own(gst_buffer_new_memdup(plane.data(), size));
    neutral_depth_ = depth;
  }
  return gst_buffer_get_memory(neutral_.get(), 0);
}

}  // namespace hdrcast::io::ffmpeg
