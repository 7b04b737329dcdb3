// The video codecs that can go with dynamic HDR metadata.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/metadata/message.h"

namespace hdrcast::codecs {

// VP9 holds no metadata itself: its container does.
enum class Id : std::uint8_t { h264, h265, h266, av1, avs2, avs3, vp9 };

struct Names {
  Id id;
  const char* name;        // For people.
  const char* key;         // For JSON.
  const char* media_type;  // For caps.
  const char* matroska_id;
};

inline constexpr auto all_names = std::to_array<Names>({
    {Id::h264, "H.264", "h264", "video/x-h264", "V_MPEG4/ISO/AVC"},
    {Id::h265, "H.265", "h265", "video/x-h265", "V_MPEGH/ISO/HEVC"},
    {Id::h266, "H.266", "h266", "video/x-h266", "V_MPEGI/ISO/VVC"},
    {Id::av1, "AV1", "av1", "video/x-av1", "V_AV1"},
    {Id::avs2, "AVS2", "avs2", "video/x-avs2", "V_AVS2"},
    {Id::avs3, "AVS3", "avs3", "video/x-avs3", "V_AVS3"},
    {Id::vp9, "VP9", "vp9", "video/x-vp9", "V_VP9"},
});

constexpr const Names& names_of(Id id) { return *std::ranges::find(all_names, id, &Names::id); }
constexpr const char* name_of(Id id) { return names_of(id).name; }

constexpr metadata::Form message_form_of(Id id) {
  if (id == Id::av1 || id == Id::vp9) return metadata::Form::single_picture;
  return id == Id::h264 ? metadata::Form::avc : metadata::Form::hevc;
}

// SEI, AV1's metadata OBUs and, for VP9, Matroska's BlockAdditional hold any T.35 message. AVS has
// an extension of its own, whose syntax T/UWA 005.2-1 gives for HDR Vivid alone.
inline bool can_carry(Id id, metadata::Format format) {
  if (definition_of(format).own_unit) return id == Id::h265 || id == Id::av1;
  return (id != Id::avs2 && id != Id::avs3) || definition_of(format).in_avs;
}
// Where can_carry() is false, the sentence that says so, with no full stop.
std::string why_not_carried(Id id, metadata::Format format);

constexpr bool has_nal_units(Id id) { return id == Id::h264 || id == Id::h265 || id == Id::h266; }

std::optional<Id> id_of_media_type(std::string_view media_type);

}  // namespace hdrcast::codecs
