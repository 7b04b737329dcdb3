// What a TrackEntry says of a video track.
#pragma once

#include "codecs/track_content.h"
#include "matroska/colour.h"

namespace hdrcast::matroska {

// Both the BlockAddIDType of ITU-T T.35 messages and their usual BlockAddID (TS 103 433-1 K.2).
inline constexpr std::uint64_t t35_addition = 4;

// Of a flat picture: mirrored from left to right, and then turned anticlockwise.
struct Pose {
  bool mirrored = false;
  int quarter_turns = 0;  // From -1 to 2.

  bool operator==(const Pose&) const = default;
};

struct VideoTrack {
  [[nodiscard]] bool holds_t35(std::uint64_t addition_id) const {
    return std::ranges::count(t35_ids, addition_id) > 0;
  }

  // The BlockAddID for the message at this place in a block. It may be one that has no mapping yet.
  [[nodiscard]] std::uint64_t t35_id_at(std::size_t place) const;

  std::uint64_t number = 0;
  codecs::Id codec = codecs::Id::vp9;
  Bytes configuration;  // The avcC, hvcC, vvcC or av1C.
  int width = 0;
  int height = 0;
  int display_width = 0;  // With the next, the picture's shape.
  int display_height = 0;
  Pose pose;
  std::optional<Duration> frame_duration;
  std::optional<codecs::FrameRate> frame_rate;
  Colour colour;
  Bytes stripped_header;               // Every frame starts with these bytes, which are not stored.
  std::vector<std::uint64_t> t35_ids;  // Never empty. A frame's new messages get one each.
  std::vector<std::uint64_t> other_ids;  // Mapped to other kinds of data.
  bool maps_t35 = false;                 // A BlockAdditionMapping announces them.
  codecs::DolbyRecord dolby_vision;
};

bool is_video(const Master& entry);
// Throws InputError if the track is encrypted or compressed, or of a codec that we do not read.
VideoTrack read_video_track(const Master& entry);

// The type of the MP4 box that this child of a TrackEntry stands for, or else nothing.
std::string box_mapped_by(const Element& child);
// The BlockAddID that this child of a TrackEntry maps to T.35 messages, if it does.
std::optional<std::uint64_t> t35_id_mapped_by(const Element& child);

}  // namespace hdrcast::matroska
