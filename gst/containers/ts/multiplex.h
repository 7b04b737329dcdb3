// What is known of a transport stream's programmes and their video.
#pragma once

#include <map>
#include <set>

#include "containers/ts/section.h"
#include "core/formats/dolby_vision/configuration.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::ts {

// The stream types that can carry dynamic HDR metadata.
enum class StreamType : std::uint8_t {
  avc = 0x1B,
  hevc = 0x24,
  vvc = 0x33,
  avs2 = 0xD2,
  avs3 = 0xD4,
};

// Video that has been encoded anew, which the input's tables still describe as it was.
using Recoded = std::map<Pid, StreamType>;

// The general part of profile_tier_level() (H.265 7.3.3).
using HevcProfile = std::array<std::uint8_t, 12>;

// Likewise (H.266 7.3.3), with the source flags of the VUI (H.274 7.2).
struct VvcProfile {
  bool operator==(const VvcProfile&) const = default;

  int idc = 0;
  bool high_tier = false;
  std::vector<std::uint32_t> sub_profiles;
  bool progressive = false;
  bool interlaced = false;
  bool non_packed = false;
  bool frame_only = false;
  int level_idc = 0;
};

// From the sequence header and the sequence display extension, in AVS3's own codes.
struct Avs3Video {
  bool operator==(const Avs3Video&) const = default;

  int profile = 0;
  int level = 0;
  int frame_rate_code = 0;
  int sample_precision = 0;
  int chroma_format = 0;
  bool temporal_id = false;
  bool td_mode = false;
  bool library_stream = false;
  bool library_pictures = false;
  int primaries = 2;  // Unspecified.
  int transfer = 2;
  int matrix = 2;
};

// What the video says about itself.
struct VideoTraits {
  [[nodiscard]] bool has(metadata::Format format) const { return formats.test(index_of(format)); }
  [[nodiscard]] bool is_pq() const {
    return colour && colour->transfer == metadata::ColourCodes::pq;
  }
  [[nodiscard]] bool is_hlg() const {
    return colour && colour->transfer == metadata::ColourCodes::hlg;
  }
  [[nodiscard]] bool is_wide_gamut() const {
    return colour && colour->primaries == metadata::ColourCodes::bt2020;
  }
  [[nodiscard]] bool is_hdr() const { return formats.any() || is_pq() || is_hlg(); }
  // Until then, the stream's signalling is left as it came.
  [[nodiscard]] bool known() const { return colour || formats.any() || stated; }
  bool operator==(const VideoTraits&) const = default;

  metadata::FormatSet formats;
  std::uint16_t vivid_versions = 0;  // Bit 0 stands for version 1.
  std::optional<metadata::ColourCodes>
      colour;  // With the alternative transfer characteristics applied.
  std::optional<HevcProfile> profile;
  std::optional<VvcProfile> vvc;
  std::optional<Avs3Video> avs3;
  std::optional<dolby_vision::Configuration> dolby_vision;  // With no level.
  int width = 0;
  int height = 0;
  int frame_period = 0;  // At 90 kHz. Zero if unknown.
  bool stated = false;   // The formats are known, even if there are none.
};

struct Video {
  bool operator==(const Video&) const = default;

  Pid pid = no_pid;
  StreamType type{};
  std::uint8_t component_tag = 0;
  VideoTraits findings;
};

struct Programme {
  bool operator==(const Programme&) const = default;

  Pid pmt_pid = no_pid;
  std::vector<Video> videos;
  std::set<Pid> stream_pids;  // With that of the PCR.
};

struct Multiplex {
  std::uint16_t transport_stream_id = 0;
  std::map<std::uint16_t, Programme> programmes;  // By number, which is also the service_id.
};

// How the picture of the multiplex has moved on, from the mildest.
enum class Change : std::uint8_t {
  none,
  addition,    // More is known, and may have been true all along.
  retraction,  // Something has stopped being true.
};

}  // namespace hdrcast::ts
