#include "cli/io/remux/video_stream.h"

#include <fmt/core.h>

extern "C" {
#include <libavutil/pixdesc.h>
}

#include "cli/io/remux/mending.h"
#include "cli/io/remux/route.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;

// It counts whole ticks for 90 kHz, for milliseconds and for every usual frame period.
constexpr AVRational video_tick{1, 360'000};

AVCodecID codec_for(Id codec, Container container) {
  if (needs_stand_in(codec)) {
    return container == Container::mp4 ? AV_CODEC_ID_DIRAC : AV_CODEC_ID_MPEG4;
  }
  if (codec == Id::av1 || codec == Id::vp9)
    return codec == Id::av1 ? AV_CODEC_ID_AV1 : AV_CODEC_ID_VP9;
  return codec == Id::h264 ? AV_CODEC_ID_H264 : AV_CODEC_ID_HEVC;
}

unsigned entry_for(Id codec, bool has_sets_in_frames) {
  if (codec == Id::h264) return MKTAG('a', 'v', 'c', has_sets_in_frames ? '3' : '1');
  if (codec != Id::h265) return 0;
  return has_sets_in_frames ? MKTAG('h', 'e', 'v', '1') : MKTAG('h', 'v', 'c', '1');
}

Bytes record_for(const Frames& frames, const Target& target) {
  Bytes record = frames.record();
  if (frames.outline().track.codec != Id::h266 || record.empty()) return record;
  // MP4 alone has a version and flags before it. The record starts with reserved ones.
  constexpr int full_box_size = 4;
  if (record.front() == 0 && record.size() > full_box_size) {
    record.erase(record.begin(), record.begin() + full_box_size);
  }
  if (target.container == Container::mp4) record.insert(record.begin(), full_box_size, 0);
  return record;
}

void describe_pixels(const Outline& outline, AVCodecParameters& codec) {
  const codecs::VideoFormat& format = outline.format;
  codec.width = format.width;
  codec.height = format.height;
  // VP9's record in MP4 is made of this.
  const std::string depth = format.bit_depth > 8 ? fmt::format("{}le", format.bit_depth) : "";
  codec.format = AV(av_get_pix_fmt)(fmt::format("yuv{}p{}", format.chroma_format, depth).c_str());
  codec.sample_aspect_ratio = {outline.pixel_shape.width, outline.pixel_shape.height};
  if (outline.fields == codecs::Fields::top_first) codec.field_order = AV_FIELD_TB;
  if (outline.fields == codecs::Fields::bottom_first) codec.field_order = AV_FIELD_BT;

  const metadata::ColourCodes& colour = outline.colour;
  codec.color_primaries = static_cast<AVColorPrimaries>(colour.primaries);
  codec.color_trc = static_cast<AVColorTransferCharacteristic>(colour.transfer);
  codec.color_space = static_cast<AVColorSpace>(colour.matrix);
  if (colour.full_range)
    codec.color_range = *colour.full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
}

void add_turn(const Outline& outline, AVStream& stream) {
  if (outline.track.turn == Turn{}) return;
  const auto [a, b, c, d] = outline.track.turn.matrix();
  const auto fixed = [](long value) { return static_cast<std::int32_t>(value * (1 << 16)); };
  const std::array<std::int32_t, 9> matrix{fixed(a), fixed(b), 0, fixed(c), fixed(d),
                                           0,        0,        0, 1 << 30};
  ffmpeg::add_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX,
                        std::bit_cast<std::array<std::uint8_t, sizeof matrix>>(matrix));
}

}  // namespace

AVStream& add_video_stream(ffmpeg::Muxer& muxer, const Frames& frames, const Target& target,
                           const AVStream* model, bool is_rendered) {
  const Outline& outline = frames.outline();
  AVStream& stream = muxer.add_stream(video_tick);
  AVCodecParameters& codec = *stream.codecpar;
  codec.codec_type = AVMEDIA_TYPE_VIDEO;
  codec.codec_id = codec_for(outline.track.codec, target.container);
  if (target.container == Container::mp4) {
    codec.codec_tag = entry_for(outline.track.codec, frames.has_sets_in_frames());
    add_turn(outline, stream);
  }
  ffmpeg::set_extradata(codec.extradata, codec.extradata_size, record_for(frames, target));
  describe_pixels(outline, codec);
  stream.sample_aspect_ratio = codec.sample_aspect_ratio;
  stream.avg_frame_rate = {outline.rate.numerator, outline.rate.denominator};
  if (!model) return stream;

  label_like(*model, stream);
  const auto copy = [&](std::initializer_list<AVPacketSideDataType> types) {
    for (const auto type : types)
      ffmpeg::add_side_data(stream, type, ffmpeg::side_data_of(*model, type));
  };
  copy({AV_PKT_DATA_STEREO3D, AV_PKT_DATA_SPHERICAL});
  if (is_rendered) {
    AV(av_dict_set)(&stream.metadata, "encoder", nullptr, 0);
  } else {
    codec.chroma_location = model->codecpar->chroma_location;
    copy({AV_PKT_DATA_DOVI_CONF, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
          AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_PKT_DATA_ICC_PROFILE});
  }
  return stream;
}

ffmpeg::Ptr<AVPacket> packet_of(const Frames::Frame& frame) {
  auto packet = ffmpeg::make_packet(frame.data);
  packet->pts = frame.pts.count();
  packet->dts = frame.dts.count();
  packet->duration = frame.duration.count();
  if (frame.entry_point) packet->flags = AV_PKT_FLAG_KEY;
  return packet;
}

}  // namespace hdrcast::io::remux
