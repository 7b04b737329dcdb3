// H.266's sequence parameter set (7.3.2.4), as far as order, format and signalling need it.
#pragma once

#include "codecs/access_unit.h"

namespace hdrcast::codecs::vvc {

inline constexpr std::size_t nal_header_size = 2;

// The general part of profile_tier_level().
struct Profile {
  int idc = 0;
  bool high_tier = false;
  int level_idc = 0;
  bool frame_only = false;
  std::vector<std::uint32_t> sub_profiles;

  bool operator==(const Profile&) const = default;
};

// The flags at the head of the VUI (H.274 7.2).
struct SourceFlags {
  bool progressive = false;
  bool interlaced = false;
  bool non_packed = false;

  bool operator==(const SourceFlags&) const = default;
};

struct SequenceSet {
  int id = 0;
  Profile profile;  // All zeros where only the video parameter set has it.
  SourceFlags source;
  VideoFormat format;
  metadata::ColourCodes colour;
  std::size_t reorder_depth = 15;  // The most that any level allows, unless the set says.

  // What the picture header's syntax depends on.
  int order_lsb_bits = 4;
  int order_msb_cycle_bits = 0;
  int extra_picture_header_bits = 0;
  bool alf = false;
  bool cross_component_alf = false;
  bool lmcs = false;
  bool explicit_scaling_lists = false;
  bool virtual_boundaries_in_picture_header = false;

  [[nodiscard]] bool has_chroma() const { return format.chroma_format != 400; }
};

// `nal` is from its header on, still escaped. Throws syntax::Error.
SequenceSet read_sequence_set(ByteView nal);

}  // namespace hdrcast::codecs::vvc
