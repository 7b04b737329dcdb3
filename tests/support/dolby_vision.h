// RPUs for tests, of the shapes that real ones have.
#pragma once

#include <cmath>

#include "core/formats/dolby_vision/syntax.h"
#include "support/messages.h"

namespace hdrcast::test {

inline dolby_vision::Coefficient dolby_coefficient(double value) {
  const double whole = std::floor(value);
  return {static_cast<int>(whole), static_cast<std::uint32_t>(std::ldexp(value - whole, 23))};
}

// With a trim for SDR, and bars.
inline dolby_vision::Rpu dolby_profile_8(int average = 1500) {
  dolby_vision::Rpu rpu{.display = dolby_vision::DisplayData{}};
  rpu.display->lists.front() = {dm::ContentRange{7, 3079, average},
                                dm::TrimPass{2081, 2100, 2030, 1900, 2100, 2200, 2048},
                                dm::ActiveArea{0, 0, 8, 8}};
  return rpu;
}

// Eight pieces along 0.1 + 0.9 x - 0.2 x², and a line for each chroma component.
inline dolby_vision::Rpu dolby_profile_5(int average = 1500) {
  dolby_vision::Rpu rpu = dolby_profile_8(average);
  rpu.header.vdr_rpu_profile = 0;
  rpu.header.bl_video_full_range_flag = true;
  dolby_vision::Colour& colour = rpu.display.value().colour;
  colour.ycc_to_rgb_coef = {8192, 799, 1681, 8192, -933, 1091, 8192, 267, -5545};
  colour.ycc_to_rgb_offset = {0, 1 << 27, 1 << 27};
  colour.rgb_to_lms_coef = {17081, -349, -349, -349, 17081, -349, -349, -349, 17081};
  colour.signal_color_space = 2;
  auto& [luma, first, second] = rpu.mapping.curves;
  luma.pivot_steps = {0, 128, 128, 128, 128, 128, 128, 128, 127};
  luma.pieces.assign(
      8, {.polynomial = {dolby_coefficient(0.1), dolby_coefficient(0.9), dolby_coefficient(-0.2)}});
  first.pieces[0].polynomial =
      second.pieces[0].polynomial = {dolby_coefficient(0.4), dolby_coefficient(0.2)};
  return rpu;
}

// As in profile 8.4: the luma of profile 5, and chroma that depends on all three components.
inline dolby_vision::Rpu dolby_with_mmr() {
  dolby_vision::Rpu rpu = dolby_profile_8();
  rpu.mapping.curves[0] = dolby_profile_5().mapping.curves[0];
  for (const std::size_t c : {1, 2}) {
    dolby_vision::Piece& piece = rpu.mapping.curves[c].pieces[0];
    piece = {.is_mmr = true, .mmr_constant = dolby_coefficient(0.25), .mmr = {{}, {}, {}}};
    for (std::size_t i = 0; i < 21; ++i)
      piece.mmr[i / 7][i % 7] = dolby_coefficient(0.02 * std::sin(i * c));
    piece.mmr[0][c] = dolby_coefficient(0.5);
  }
  return rpu;
}

}  // namespace hdrcast::test
