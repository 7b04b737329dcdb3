// Mastering display colour volume and content light level (H.265 D.2.28 and D.2.35).
#pragma once

#include <array>
#include <optional>

#include "core/base/coders.h"

namespace hdrcast::metadata {

// CIE 1931, in units of 0.00002.
struct CodedChromaticity {
  int x = 0;
  int y = 0;

  bool operator==(const CodedChromaticity&) const = default;
};

// In the order green, blue, red.
using CodedPrimaries = std::array<CodedChromaticity, 3>;

struct MasteringDisplay {
  static constexpr double units_per_nit = 10000;

  CodedPrimaries display_primaries;
  CodedChromaticity white_point;
  std::uint32_t max_display_mastering_luminance = 0;
  std::uint32_t min_display_mastering_luminance = 0;

  static MasteringDisplay bt2020(double peak_nits, double black_nits);
  [[nodiscard]] MasteringDisplay with_peak(double nits) const;

  [[nodiscard]] double peak_nits() const { return max_display_mastering_luminance / units_per_nit; }
  [[nodiscard]] double black_nits() const {
    return min_display_mastering_luminance / units_per_nit;
  }

  bool operator==(const MasteringDisplay&) const = default;
};

// In cd/m². Zero means unknown.
struct ContentLightLevel {
  int max_content_light_level = 0;
  int max_pic_average_light_level = 0;

  bool operator==(const ContentLightLevel&) const = default;
};

struct StaticMetadata {
  std::optional<MasteringDisplay> mastering;
  std::optional<ContentLightLevel> light_level;

  bool operator==(const StaticMetadata&) const = default;
};

inline constexpr CodedPrimaries bt709_primaries{{{15000, 30000}, {7500, 3000}, {32000, 16500}}};
inline constexpr CodedPrimaries bt2020_primaries{{{8500, 39850}, {6550, 2300}, {35400, 14600}}};
inline constexpr CodedPrimaries p3_primaries{{{13250, 34500}, {7500, 3000}, {34000, 16000}}};
inline constexpr CodedChromaticity d65_white{15635, 16450};

// Streams list primaries in any order. This puts them as green, blue, red.
CodedPrimaries in_standard_order(CodedPrimaries primaries);

void walk(syntax::Walker& w, MasteringDisplay& display);
void walk(syntax::Walker& w, ContentLightLevel& level);

MasteringDisplay read_mastering_display(ByteView payload);
ContentLightLevel read_content_light_level(ByteView payload);
Bytes write(MasteringDisplay display);
Bytes write(ContentLightLevel level);

}  // namespace hdrcast::metadata
