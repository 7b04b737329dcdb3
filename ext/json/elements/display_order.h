// Puts the pictures of raw or coded video in display order.
#pragma once

#include "codecs/codec.h"
#include "common/gst_ptr.h"

namespace hdrcast::json {

struct Picture {
  // The buffer's meta. Coded video without one has what sei-parse would have given it.
  metadata::PictureMetadata metadata;
  codecs::AccessUnit unit;  // Empty in raw video.
  std::optional<Duration> pts;
  Duration duration{};
  bool shown = true;  // Else it gets no place.
};

class DisplayOrder {
 public:
  // False if length-prefixed video lacks its codec_data.
  bool set_caps(GstCaps* caps);
  // Null before any caps.
  [[nodiscard]] const GstStructure* caps() const;
  // Empty for raw video.
  [[nodiscard]] std::optional<codecs::Id> codec() const { return codec_id_; }

  // Takes the buffers as they come.
  std::shared_ptr<Picture> add(GstBuffer* buffer);
  // Settles every picture.
  void drain();
  // Decoding starts afresh. Pictures that are not settled are forgotten.
  void restart();

  std::vector<std::shared_ptr<Picture>> take_settled() { return std::exchange(settled_, {}); }

 private:
  struct Waiting {
    const metadata::SharedStandings* slot;  // The timeline keeps it until it is settled.
    std::shared_ptr<Picture> picture;
  };

  void settle();

  common::Ptr<GstCaps> caps_;
  std::optional<codecs::Id> codec_id_;
  std::unique_ptr<codecs::Codec> codec_;
  codecs::StreamReader reader_;
  std::vector<Waiting> waiting_;
  std::vector<std::shared_ptr<Picture>> settled_;
};

}  // namespace hdrcast::json
