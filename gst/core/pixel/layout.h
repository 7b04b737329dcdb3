// How the samples of a picture lie in memory.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace hdrcast::pixel {

enum class Layout : std::uint8_t {
  i420,
  nv12,
  i420_10,
  p010,
  i420_12,
  i422,
  i422_10,
  i422_12,
  v210,
  i444,
  i444_10,
  i444_12,
  i444_16,
  gbr,
  gbr_10,
  gbr_12,
  rgb,
  rgbx,
  bgrx,
  rgba,
  bgra,
  rgba64,
  argb64,
  rgb10a2,
  bgr10a2,
  rgb_half,
};

// All words are little-endian.
enum class Storage : std::uint8_t {
  bytes,
  words,       // The code is in the low end of 16 bits.
  high_words,  // In the high end.
  v210,        // Cb Y' Cr Y' and so on, three codes to 32 bits, in groups of six pixels.
  tens,        // A pixel's three codes in 32 bits. The top two are alpha, and always opaque.
  halves,      // BT.2100 table 10: IEEE 754 half floats of linear light.
};

inline constexpr int v210_group_pixels = 6;
inline constexpr int v210_group_bytes = 16;
inline constexpr int tens_pixel_bytes = 4;
// A half float of 1.0 is 1 cd/m², and a component of 1 is this many.
inline constexpr int half_float_white = 10000;

enum class Sampling : std::uint8_t { yuv420, yuv422, yuv444, rgb };
enum class Fourth : std::uint8_t { none, padding, alpha };

// Components 0 to 2 are Y', Cb and Cr, or R', G' and B'.
inline constexpr int fourth_component = 3;

struct LayoutInfo {
  Layout layout;
  Sampling sampling;
  int depth;
  Storage storage;
  std::array<int, 4> plane;    // Of each component,
  std::array<int, 4> order{};  // and its turn among those that share the plane.
  Fourth fourth = Fourth::none;

  [[nodiscard]] constexpr int components() const { return fourth == Fourth::none ? 3 : 4; }
  // The unused bits below a code in its word.
  [[nodiscard]] constexpr int shift_in_word() const {
    return storage == Storage::high_words ? 16 - depth : 0;
  }
  [[nodiscard]] constexpr int planes() const { return std::ranges::max(plane) + 1; }
  [[nodiscard]] constexpr int components_in(int which) const {
    return static_cast<int>(std::count(plane.begin(), plane.begin() + components(), which));
  }
  [[nodiscard]] constexpr int first_component_in(int which) const {
    return static_cast<int>(std::ranges::find(plane, which) - plane.begin());
  }
  // 1 where a component has half as many samples as the picture has pixels, else 0.
  [[nodiscard]] constexpr int x_shift(int component) const {
    return component > 0 && sampling <= Sampling::yuv422 ? 1 : 0;
  }
  [[nodiscard]] constexpr int y_shift(int component) const {
    return component > 0 && sampling == Sampling::yuv420 ? 1 : 0;
  }
  [[nodiscard]] constexpr int top_code() const { return (1 << depth) - 1; }
  [[nodiscard]] constexpr std::ptrdiff_t sample_size() const { return depth == 8 ? 1 : 2; }

  // Whether samples share bytes.
  [[nodiscard]] constexpr bool is_tight() const {
    return storage == Storage::v210 || storage == Storage::tens;
  }

  // What this many pixels at the start of a row take up in a plane.
  [[nodiscard]] constexpr std::ptrdiff_t row_bytes(int which, int pixels) const {
    if (storage == Storage::v210) {
      return std::ptrdiff_t{v210_group_bytes} *
             ((pixels + v210_group_pixels - 1) / v210_group_pixels);
    }
    if (storage == Storage::tens) return std::ptrdiff_t{tens_pixel_bytes} * pixels;
    const int shift = x_shift(first_component_in(which));
    return sample_size() * components_in(which) * ((pixels + shift) >> shift);
  }
};

inline constexpr auto layouts = [] {
  using enum Sampling;
  using enum Storage;
  using L = Layout;
  constexpr std::array planar{0, 1, 2, 0};
  constexpr std::array paired{0, 1, 1, 0};
  constexpr std::array green_first{2, 0, 1, 0};
  constexpr std::array packed{0, 0, 0, 0};
  return std::to_array<LayoutInfo>({
      {L::i420, yuv420, 8, bytes, planar},
      {L::nv12, yuv420, 8, bytes, paired, {0, 0, 1}},
      {L::i420_10, yuv420, 10, words, planar},
      {L::p010, yuv420, 10, high_words, paired, {0, 0, 1}},
      {L::i420_12, yuv420, 12, words, planar},
      {L::i422, yuv422, 8, bytes, planar},
      {L::i422_10, yuv422, 10, words, planar},
      {L::i422_12, yuv422, 12, words, planar},
      {L::v210, yuv422, 10, v210, packed, {1, 0, 2}},
      {L::i444, yuv444, 8, bytes, planar},
      {L::i444_10, yuv444, 10, words, planar},
      {L::i444_12, yuv444, 12, words, planar},
      {L::i444_16, yuv444, 16, words, planar},
      {L::gbr, rgb, 8, bytes, green_first},
      {L::gbr_10, rgb, 10, words, green_first},
      {L::gbr_12, rgb, 12, words, green_first},
      {L::rgb, rgb, 8, bytes, packed, {0, 1, 2}},
      {L::rgbx, rgb, 8, bytes, packed, {0, 1, 2, 3}, Fourth::padding},
      {L::bgrx, rgb, 8, bytes, packed, {2, 1, 0, 3}, Fourth::padding},
      {L::rgba, rgb, 8, bytes, packed, {0, 1, 2, 3}, Fourth::alpha},
      {L::bgra, rgb, 8, bytes, packed, {2, 1, 0, 3}, Fourth::alpha},
      {L::rgba64, rgb, 16, words, packed, {0, 1, 2, 3}, Fourth::alpha},
      {L::argb64, rgb, 16, words, packed, {1, 2, 3, 0}, Fourth::alpha},
      {L::rgb10a2, rgb, 10, tens, packed, {0, 1, 2}},
      {L::bgr10a2, rgb, 10, tens, packed, {2, 1, 0}},
      {L::rgb_half, rgb, 16, halves, packed, {0, 1, 2}},
  });
}();

constexpr const LayoutInfo& info_of(Layout layout) {
  return layouts[static_cast<std::size_t>(layout)];
}

static_assert(std::ranges::all_of(layouts, [](const LayoutInfo& info) {
  return &info_of(info.layout) == &info;
}));

constexpr int depth_of(Layout layout) { return info_of(layout).depth; }
constexpr bool is_planar(Layout layout) { return info_of(layout).planes() == 3; }
constexpr bool is_rgb(Layout layout) { return info_of(layout).sampling == Sampling::rgb; }
constexpr bool has_alpha(Layout layout) { return info_of(layout).fourth == Fourth::alpha; }

}  // namespace hdrcast::pixel
