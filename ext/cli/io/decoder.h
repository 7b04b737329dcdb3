// Decoded pictures, each with its meta and its place in the stream.
#pragma once

#include <functional>
#include <map>

#include "cli/io/pictures.h"
#include "cli/io/pipeline.h"
#include "codecs/parameter_sets.h"

namespace hdrcast::io {

namespace ffmpeg {
class VideoDecoder;
}

struct Frame {
  Picture picture;
  // With the picture's meta and times, and caps that have its colorimetry and static metadata.
  common::Ptr<GstSample> sample;
};

struct Selection {
  // Null for all. Otherwise only what these frames depend on is decoded. For files only.
  std::function<bool(std::uint64_t frame)> wanted;
  std::optional<std::uint64_t> last;  // None after it is wanted.
};

// Feeds libavcodec from our own Reader, since stock demuxers lose pictures and metadata.
class Decoder {
 public:
  // Throws SetupError if there is no decoder for the codec.
  explicit Decoder(const Input& input, Selection selection = {});
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  // In display order. A picture that the decoder cannot make is left out.
  std::optional<Frame> next();

  // Told of every picture in display order, decoded or not, some time before next() could give it.
  std::function<void(const Picture&)> on_picture;

  [[nodiscard]] const Track& track() const { return reader_->track(); }
  [[nodiscard]] double progress() const { return reader_->progress(); }

 private:
  // Samples that can be decoded without the others.
  struct Run {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
  };

  struct Coded {
    std::uint64_t number = 0;
    Bytes data;
    codecs::Id codec{};
    Bytes record;
    std::optional<std::uint64_t> frame;
    bool awaits_frame = false;
  };

  static std::deque<Run> plan_runs(const Input& input, const Selection& selection);

  void read_sample();
  void take_pictures();
  void feed();
  void end_run();
  [[nodiscard]] bool has_frame_due() const;

  std::unique_ptr<Reader> reader_;
  Selection selection_;
  std::deque<Run> runs_;
  PictureFollower follower_;
  codecs::ParameterSets parameter_sets_;
  std::deque<Coded> coded_;  // In decoding order, until their frame numbers are known.
  std::map<std::uint64_t, Picture> pictures_;  // By frame, until they are decoded.
  std::map<std::uint64_t, Frame> decoded_;     // Likewise, until it is their turn.
  std::uint64_t samples_ = 0;
  std::uint64_t first_entry_ = UINT64_MAX;  // The frame of the first random access picture.
  bool input_ended_ = false;
  std::unique_ptr<ffmpeg::VideoDecoder> decoder_;
  std::pair<codecs::Id, Bytes> set_up_;  // Its codec and record.
};

}  // namespace hdrcast::io
