// The record with which containers announce Dolby Vision.
#pragma once

#include "core/metadata/picture_metadata.h"

namespace hdrcast::dolby_vision {

inline constexpr int av1_profile = 10;
// The decoder configuration of an enhancement layer, in a box or a mapping of its own.
inline constexpr std::string_view layer_box_type = "hvcE";

struct Configuration {
  static constexpr std::size_t record_size = 24;

  int version_major = 1;
  int version_minor = 0;
  int profile = 0;
  int level = 0;
  bool has_rpu = true;
  bool has_enhancement_layer = false;
  bool has_base_layer = true;
  int compatibility = 0;  // What other players get: 0 nothing, 1 HDR10, 2 SDR, 4 HLG, 6 Blu-ray.
  int compression = 0;

  // Empty if it is cut. A descriptor of a transport stream starts with the same bytes.
  static std::optional<Configuration> read(ByteView record);
  [[nodiscard]] Bytes record() const;
  // Of its MP4 box, and of its Matroska BlockAdditionMapping.
  [[nodiscard]] std::string_view box_type() const;
  static bool is_box_type(std::string_view type) {
    return type == "dvcC" || type == "dvvC" || type == "dvwC";
  }
  // The sample entry that only Dolby Vision players know, for a track whose entry is `usual`.
  [[nodiscard]] std::string_view own_entry(std::string_view usual) const;
  // Whether other players would show the video in wrong colours.
  [[nodiscard]] bool needs_own_entry() const;
  // As in "profile 8.4, level 2".
  [[nodiscard]] std::string text() const;
  // Whether another's record may stay for video that we would describe with this one.
  [[nodiscard]] bool is_met_by(const Configuration& stated) const;

  bool operator==(const Configuration&) const = default;
};

// Brings it up to date with the picture's own RPU, if that is of a known profile. It is for H.265,
// and has no level.
void follow(std::optional<Configuration>& known, const metadata::PictureMetadata& picture);

// With the level of this video, and AV1's profile if it is that.
Configuration for_video(Configuration configuration, bool is_av1, int width, int height,
                        double rate);

}  // namespace hdrcast::dolby_vision
