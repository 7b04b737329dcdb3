// libavcodec's decoder, with its pictures as GStreamer's buffers.
#pragma once

#include "cli/io/ffmpeg/library.h"
#include "codecs/access_unit.h"
#include "codecs/id.h"
#include "common/gst_ptr.h"

namespace hdrcast::io::ffmpeg {

class VideoDecoder {
 public:
  struct Decoded {
    std::optional<std::uint64_t> label;
    common::Ptr<GstBuffer> buffer;     // It shares the decoder's memory.
    common::Ptr<GstCaps> caps;         // With the format, the size, the pixel shape and the siting.
    std::optional<codecs::Scan> scan;  // Only H.264's decoder reads all that tells of it.
    bool may_be_broken = false;        // It is also set for the last pictures after a short seek.
  };

  // Throws SetupError if there is none for the codec.
  static void require(codecs::Id codec);

  // `record` is empty for a byte stream.
  VideoDecoder(codecs::Id codec, ByteView record);

  // Only when receive() has given nothing. What cannot be decoded is passed over.
  void send(ByteView sample, std::optional<std::uint64_t> label);
  void end();
  // In display order. Throws InputError for pixels that GStreamer has no format for.
  std::optional<Decoded> receive();
  [[nodiscard]] bool has_ended() const { return has_ended_; }

 private:
  GstMemory* neutral_chroma(std::size_t size, int depth);

  Ptr<AVCodecContext> context_;
  Ptr<AVPacket> held_;  // It was not yet ready for this.
  bool is_ending_ = false;
  bool has_ended_ = false;
  common::Ptr<GstBuffer> neutral_;
  int neutral_depth_ = 0;
};

}  // namespace hdrcast::io::ffmpeg
