// The values of DVB's component descriptor that speak of HDR (EN 300 468 table 26).
#pragma once

#include "containers/ts/descriptors.h"

namespace hdrcast::ts {

inline constexpr std::uint8_t hevc_content = 0x09;  // Also for VVC and AVS3.
inline constexpr std::uint8_t feature_content = 0xFB;
inline constexpr std::uint8_t private_content = 0xFE;
inline constexpr Component hlg10{feature_content, 0x04};
inline constexpr Component pq10{feature_content, 0x09};

// TS 103 433-1 Annex I: SL-HDR2 has a component of DVB's own, and the other parts private ones.
inline constexpr std::array<std::pair<metadata::Format, Component>, metadata::all_formats.size()>
    format_components{{
        {metadata::Format::st2094_10, {feature_content, 0x06}},
        {metadata::Format::sl_hdr2, {feature_content, 0x07}},
        {metadata::Format::hdr10plus, {feature_content, 0x08}},
        {metadata::Format::hdr_vivid, {feature_content, 0x0A}},
        {metadata::Format::sl_hdr1, {private_content, 0x31}},
        {metadata::Format::sl_hdr3, {private_content, 0x33}},
    }};
// Annex I has this one too. It is read and removed, but never written.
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
