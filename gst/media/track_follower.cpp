#include "media/track_follower.h"

#include "media/video_caps.h"

namespace hdrcast::media {

TrackFollower::Result TrackFollower::read(const Stated& track, codecs::AccessUnit& unit,
                                          std::span<const Bytes> additions, Duration duration) {
  using metadata::SeiType;
  const bool is_vp9 = track.codec == codecs::Id::vp9;
  // SL-HDR may need it to be read, and VP9 has only the container's (TS 103 433-1 K.3).
  if (is_vp9 && track.statics.mastering) {
    unit.sei.insert(unit.sei.begin(),
                    {SeiType::mastering_display, write(*track.statics.mastering)});
    ++unit.declared_sei;
  }
  for (const Bytes& message : additions)
    unit.sei.push_back({SeiType::registered_user_data, message});

  Result result{stream_.read(unit, duration)};
  metadata::PictureMetadata& picture = result.metadata;
  if (track.colour && picture.colour.transfer == metadata::ColourCodes::unspecified) {
    picture.colour = *track.colour;
  }
  if (!picture.mastering) picture.mastering = track.statics.mastering;
  if (!picture.light_level) picture.light_level = track.statics.light_level;

  // A transfer holds for a coded sequence, or in VP9, which states none, for the track.
  if (unit.idr && !is_vp9) seen_.reset();
  for (const auto& message : picture.own()) seen_ |= only(message->kind.format);
  result.shown_as = with_implied_pq(picture.colour, seen_);
  return result;
}

}  // namespace hdrcast::media
