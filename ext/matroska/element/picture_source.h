// The video track as buffers with the meta, and the caps that go with them.
#pragma once

#include "codecs/codec.h"
#include "common/gst_ptr.h"
#include "matroska/frame_reader.h"
#include "media/track_follower.h"

namespace hdrcast::matroska {

// Times count from the file's first block, as matroskademux's running time does.
class PictureSource {
 public:
  struct Picture {
    common::Ptr<GstBuffer> buffer;
    common::Ptr<GstCaps> caps;  // Null where they must not change.
    std::vector<std::string> faults;
    bool assumed_pq = false;
  };

  PictureSource(const files::InputFile& file, std::int64_t track) : document_(file, track) {}

  std::optional<Picture> next();
  // Gives the time of the key frame that comes next.
  Duration seek(Duration time);

  [[nodiscard]] std::optional<Duration> duration() const { return document_.duration; }
  // The file's own time of what is time 0 here.
  [[nodiscard]] Duration origin() const { return origin_; }
  [[nodiscard]] const Document& document() const { return document_; }

 private:
  [[nodiscard]] common::Ptr<GstCaps> caps_for(const metadata::PictureMetadata& metadata) const;

  Document document_;
  FrameReader frames_{document_};
  Duration origin_ = start_time(document_);
  std::unique_ptr<codecs::Codec> codec_ =
      codecs::make_codec(document_.track.codec, document_.track.configuration);
  media::TrackFollower follower_;
  bool at_start_ = true;  // Of the file, or after a seek.
};

}  // namespace hdrcast::matroska
