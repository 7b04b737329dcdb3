#include "matroska/element/picture_source.h"

#include "hdrmeta/content.h"
#include "media/codec_caps.h"
#include "media/video_caps.h"

namespace hdrcast::matroska {

common::Ptr<GstCaps> PictureSource::caps_for(const metadata::PictureMetadata& metadata) const {
  const VideoTrack& track = document_.track;
  auto caps =
      media::coded_caps_of(track.codec, track.configuration,
                           {.width = track.width,
                            .height = track.height,
                            .frame_rate = track.frame_rate.value_or(codecs::FrameRate{0, 1})});
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  int across = 1;
  int down = 1;
  if (track.width > 0 && track.height > 0 &&
      gst_util_fraction_multiply(track.display_width, track.display_height, track.height,
                                 track.width, &across, &down)) {
    gst_structure_set(structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, across, down, nullptr);
  }
  metadata::ColourCodes colour = metadata.colour;
  colour.full_range = colour.full_range.value_or(false);
  media::describe_light(structure, colour, {metadata.mastering, metadata.light_level});
  media::announce_formats(structure, metadata.formats());
  return caps;
}

std::optional<PictureSource::Picture> PictureSource::next() {
  const auto frame = frames_.next();
  if (!frame) return std::nullopt;
  const VideoTrack& track = document_.track;
  codecs::AccessUnit unit = codec_->read(frame->data);
  auto result =
      follower_.read({track.codec, track.colour.stated(), track.colour.statics}, unit,
                     frame->additions, frame->duration.value_or(codecs::FrameRate{}.period()));
  Picture picture{.buffer = media::coded_buffer(frame->data, frame->key),
                  .faults = std::move(result.faults),
                  .assumed_pq = result.shown_as != result.metadata.colour};
  result.metadata.colour = result.shown_as;
  // New caps reset the decoder, which loses nothing only where a sequence starts.
  if (std::exchange(at_start_, false) || unit.idr) {
    picture.caps = caps_for(result.metadata);
    media::describe_scan(gst_caps_get_structure(picture.caps.get(), 0), unit.woven);
  }

  GstBuffer* buffer = picture.buffer.get();
  buffer->pts = std::max(frame->pts - origin_, Duration{}).count();
  if (frame->duration) buffer->duration = frame->duration->count();
  if (frame->pts < origin_) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  meta::edit(buffer) = std::move(result.metadata);
  return picture;
}

Duration PictureSource::seek(Duration time) {
  codec_->restart();
  follower_.timeline() = {};
  at_start_ = true;
  const Duration target = origin_ + std::min(time, Duration::max() - origin_);
  return std::max(frames_.seek(target).value_or(origin_) - origin_, Duration{});
}

}  // namespace hdrcast::matroska
