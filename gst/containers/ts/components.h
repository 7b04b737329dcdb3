// The values of DVB's component descriptor that speak of HDR (EN 300 468 table 26).
#pragma once

#include <algorithm>

#include "containers/ts/descriptors.h"

namespace hdrcast::ts {

inline constexpr std::uint8_t avc_content = 0x05;   // With any stream_content_ext.
inline constexpr std::uint8_t hevc_content = 0x09;  // Also for VVC and AVS3.
inline constexpr std::uint8_t feature_content = 0xFB;
inline constexpr std::uint8_t private_content = 0xFE;
inline constexpr Component hlg10{feature_content, 0x04};
inline constexpr Component pq10{feature_content, 0x09};

// Those that have one.
inline auto formats_by_component() {
  std::vector<metadata::Format> formats;
  std::ranges::copy_if(metadata::all_formats, std::back_inserter(formats),
                       [](auto format) { return definition_of(format).dvb_component[0] != 0; });
  std::ranges::sort(formats, {}, [](auto format) { return definition_of(format).dvb_component; });
  return formats;
}
inline Component component_of(metadata::Format format) {
  const auto [content, type] = definition_of(format).dvb_component;
  return {content, type};
}
// TS 103 433-1 Annex I has this one too. It is read and removed, but never written.
inline constexpr Component private_sl_hdr2{private_content, 0x32};

// Values of component_type for HEVC. The first four add 1 for Main 10 and 2 for 60 Hz.
inline constexpr std::uint8_t hevc_hd = 0x00;
inline constexpr std::uint8_t hevc_uhd = 0x04;
inline constexpr std::uint8_t hevc_pq = 0x05;
inline constexpr std::uint8_t hevc_high_rate = 0x06;
inline constexpr std::uint8_t hevc_high_rate_pq = 0x07;
inline constexpr std::uint8_t hevc_8k = 0x08;
// These add 1 for a high frame rate and 2 for 8K.
inline constexpr std::uint8_t vvc_4k = 0x10;
inline constexpr std::uint8_t avs3_4k = 0x20;

}  // namespace hdrcast::ts
