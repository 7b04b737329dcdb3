// decoder -> resampler -> a queue of samples -> AAC encoder
extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include "cli/errors.h"
#include "cli/io/remux/recoder.h"

namespace hdrcast::io::remux {
namespace {

using ffmpeg::Ptr;

constexpr int rate = 48000;
constexpr AVRational sample_time{1, rate};
constexpr int bits_per_channel = 96'000;
// Beyond this, a gap becomes silence and an overlap is cut.
constexpr int slack = rate / 200;

struct Free {
  void operator()(SwrContext* resampler) const { AV(swr_free)(&resampler); }
  void operator()(AVAudioFifo* queue) const { AV(av_audio_fifo_free)(queue); }
};

Ptr<AVCodecContext> open_encoder(int most_channels) {
  const AVCodec* codec = AV(avcodec_find_encoder)(AV_CODEC_ID_AAC);
  Ptr<AVCodecContext> encoder(AV(avcodec_alloc_context3)(codec));
  // Those layouts that every AAC decoder knows: mono, stereo, 5.1 and 7.1.
  constexpr std::array usual{1, 2, 6, 8};
  const int channels = *std::ranges::lower_bound(usual, std::min(most_channels, usual.back()));
  AV(av_channel_layout_default)(&encoder->ch_layout, channels);
  encoder->sample_fmt = AV_SAMPLE_FMT_FLTP;
  encoder->sample_rate = rate;
  encoder->time_base = sample_time;
  encoder->bit_rate = std::int64_t{bits_per_channel} * channels;
  encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER | AV_CODEC_FLAG_BITEXACT;
  if (!codec || AV(avcodec_open2)(encoder.get(), codec, nullptr) < 0) {
    throw cli::SetupError("libavcodec here cannot encode AAC");
  }
  return encoder;
}

class SoundRecoder final : public Recoder {
 public:
  explicit SoundRecoder(int most_channels)
      : encoder_(open_encoder(most_channels)),
        queue_(AV(av_audio_fifo_alloc)(encoder_->sample_fmt, encoder_->ch_layout.nb_channels, 1)) {}

  [[nodiscard]] const AVCodecContext& encoder() const override { return *encoder_; }

  // What cannot be decoded leaves a gap.
  void put(const AVStream& from, AVPacket& packet, const Sink& sink) override {
    if (std::exchange(from_, &from) != &from) decoder_ = ffmpeg::open_decoder(*from.codecpar);
    packet.flags &= ~AV_PKT_FLAG_DISCARD;
    AV(av_packet_free_side_data)(&packet);
    AV(avcodec_send_packet)(decoder_.get(), &packet);
    const auto frame = ffmpeg::make_frame();
    for (bool is_first = true; AV(avcodec_receive_frame)(decoder_.get(), frame.get()) >= 0;
         is_first = false) {
      if (is_first) go_to(ffmpeg::ticks_of(Duration(packet.pts), sample_time), sink);
      add(*resampled(*frame));
      encode(encoder_->frame_size, sink);
    }
  }

  void finish(const Sink& sink) override {
    encode(1, sink);
    send(nullptr, sink);
  }

 private:
  [[nodiscard]] int queued() const { return AV(av_audio_fifo_size)(queue_.get()); }

  [[nodiscard]] Ptr<AVFrame> make_frame(int samples) const {
    auto frame = ffmpeg::make_frame();
    AV(av_channel_layout_copy)(&frame->ch_layout, &encoder_->ch_layout);
    frame->format = encoder_->sample_fmt;
    frame->sample_rate = rate;
    frame->nb_samples = samples;
    if (samples > 0 && AV(av_frame_get_buffer)(frame.get(), 0) < 0) throw std::bad_alloc();
    return frame;
  }

  void go_to(std::int64_t time, const Sink& sink) {
    if (!std::exchange(has_started_, true)) next_ = time;
    std::int64_t gap = time - next_ - queued();
    surplus_ = gap < -slack ? -gap : 0;
    if (gap <= slack) return;
    for (; gap > 0; gap -= rate) {
      const auto silence = make_frame(static_cast<int>(std::min<std::int64_t>(gap, rate)));
      AV(av_samples_set_silence)(silence->data, 0, silence->nb_samples,
                                 silence->ch_layout.nb_channels, encoder_->sample_fmt);
      add(*silence);
      encode(encoder_->frame_size, sink);
    }
  }

  Ptr<AVFrame> resampled(AVFrame& frame) {
    if (frame.ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
      AV(av_channel_layout_default)(&frame.ch_layout, frame.ch_layout.nb_channels);
    }
    auto result = make_frame(0);
    if (AV(swr_convert_frame)(resampler_.get(), result.get(), &frame) >= 0) return result;
    AV(swr_close)(resampler_.get());  // It takes its new set-up from the frame.
    if (AV(swr_convert_frame)(resampler_.get(), result.get(), &frame) < 0) result->nb_samples = 0;
    return result;
  }

  void add(const AVFrame& frame) {
    const int cut = static_cast<int>(std::min<std::int64_t>(surplus_, frame.nb_samples));
    surplus_ -= cut;
    if (cut == frame.nb_samples) return;
    std::array<void*, AV_NUM_DATA_POINTERS> planes{};
    for (int channel = 0; channel < frame.ch_layout.nb_channels; ++channel) {
      planes[channel] = frame.data[channel] + cut * sizeof(float);
    }
    AV(av_audio_fifo_write)(queue_.get(), planes.data(), frame.nb_samples - cut);
  }

  void encode(int fewest, const Sink& sink) {
    while (queued() >= fewest) {
      const auto frame = make_frame(std::min(queued(), encoder_->frame_size));
      AV(av_audio_fifo_read)(queue_.get(), reinterpret_cast<void**>(frame->data),
                             frame->nb_samples);
      frame->pts = std::exchange(next_, next_ + frame->nb_samples);
      send(frame.get(), sink);
    }
  }

  void send(const AVFrame* frame, const Sink& sink) {
    AV(avcodec_send_frame)(encoder_.get(), frame);
    for (auto packet = ffmpeg::make_packet();
         AV(avcodec_receive_packet)(encoder_.get(), packet.get()) >= 0;
         packet = ffmpeg::make_packet()) {
      AV(av_packet_rescale_ts)(packet.get(), sample_time, ffmpeg::nanosecond);
      sink(std::move(packet));
    }
  }

  const AVStream* from_ = nullptr;
  Ptr<AVCodecContext> decoder_;
  std::unique_ptr<SwrContext, Free> resampler_{AV(swr_alloc)()};
  Ptr<AVCodecContext> encoder_;
  std::unique_ptr<AVAudioFifo, Free> queue_;
  bool has_started_ = false;
  std::int64_t next_ = 0;     // The time of the queue's first sample.
  std::int64_t surplus_ = 0;  // Samples yet to be cut.
};

}  // namespace

std::unique_ptr<Recoder> make_sound_recoder(const SourceTrack& track) {
  const auto decodes = [](const AVStream* part) {
    return ffmpeg::open_decoder(*part->codecpar) != nullptr;
  };
  if (track.parts.empty() || !std::ranges::all_of(track.parts, decodes)) return nullptr;
  return std::make_unique<SoundRecoder>(track.most_channels);
}

}  // namespace hdrcast::io::remux
