// Each container has its own form of text subtitles.
#include "cli/io/remux/recoder.h"

namespace hdrcast::io::remux {
namespace {

using ffmpeg::Ptr;

class SubtitleRecoder final : public Recoder {
 public:
  SubtitleRecoder(Ptr<AVCodecContext> decoder, Ptr<AVCodecContext> encoder)
      : decoder_(std::move(decoder)), encoder_(std::move(encoder)) {}

  [[nodiscard]] const AVCodecContext& encoder() const override { return *encoder_; }

  void put(const AVStream& /*from*/, AVPacket& packet, const Sink& sink) override {
    AVSubtitle subtitle{};
    int has_subtitle = 0;
    AV(avcodec_decode_subtitle2)(decoder_.get(), &subtitle, &has_subtitle, &packet);
    // MP4 fills the gaps with empty ones.
    const bool is_gap = decoder_->codec_id == AV_CODEC_ID_MOV_TEXT && packet.size <= 2;
    const int size = has_subtitle == 0 || subtitle.num_rects == 0 || is_gap
                         ? 0
                         : AV(avcodec_encode_subtitle)(encoder_.get(), text_.data(),
                                                       static_cast<int>(text_.size()), &subtitle);
    AV(avsubtitle_free)(&subtitle);
    if (size <= 0) return;
    auto result = ffmpeg::make_packet(ByteView(text_).first(size));
    result->pts = result->dts = packet.pts;
    result->duration = packet.duration;
    result->flags = AV_PKT_FLAG_KEY;
    sink(std::move(result));
  }

 private:
  Ptr<AVCodecContext> decoder_;
  Ptr<AVCodecContext> encoder_;
  Bytes text_ = Bytes(1 << 16);
};

}  // namespace

std::unique_ptr<Recoder> make_subtitle_recoder(const SourceTrack& track, AVCodecID codec) {
  const AVCodecParameters& parameters = *track.stream()->codecpar;
  const AVCodecDescriptor* known = AV(avcodec_descriptor_get)(parameters.codec_id);
  if (!known || (known->props & AV_CODEC_PROP_TEXT_SUB) == 0) return nullptr;
  auto decoder = ffmpeg::open_decoder(parameters);
  const AVCodec* writer = AV(avcodec_find_encoder)(codec);
  if (!decoder || !writer) return nullptr;
  Ptr<AVCodecContext> encoder(AV(avcodec_alloc_context3)(writer));
  encoder->time_base = {1, 1000};
  ffmpeg::set_extradata(encoder->subtitle_header, encoder->subtitle_header_size,
                        ByteView(decoder->subtitle_header, decoder->subtitle_header_size));
  if (AV(avcodec_open2)(encoder.get(), writer, nullptr) < 0) return nullptr;
  return std::make_unique<SubtitleRecoder>(std::move(decoder), std::move(encoder));
}

}  // namespace hdrcast::io::remux
