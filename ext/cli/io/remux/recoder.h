// For sound and subtitles that cannot go into the output as they are.
#pragma once

#include <functional>

#include "cli/io/remux/source.h"

namespace hdrcast::io::remux {

// All its packets are timed in nanoseconds.
class Recoder {
 public:
  using Sink = std::function<void(ffmpeg::Ptr<AVPacket>)>;

  Recoder() = default;
  Recoder(const Recoder&) = delete;
  Recoder& operator=(const Recoder&) = delete;
  virtual ~Recoder() = default;

  [[nodiscard]] virtual const AVCodecContext& encoder() const = 0;
  // `from` is one of the track's parts.
  virtual void put(const AVStream& from, AVPacket& packet, const Sink& sink) = 0;
  virtual void finish(const Sink& /*sink*/) {}
};

// Both give null if the track cannot be decoded. The sound becomes one unbroken stream of AAC.
std::unique_ptr<Recoder> make_sound_recoder(const SourceTrack& track);
// Only for subtitles that are text.
std::unique_ptr<Recoder> make_subtitle_recoder(const SourceTrack& track, AVCodecID codec);

}  // namespace hdrcast::io::remux
