#include "core/pixel/samples.h"

#include <bit>
#include <cmath>

namespace hdrcast::pixel {
namespace {

constexpr float largest_half = 65504;
constexpr int half_sign = 0x8000;
constexpr int half_infinity = 0x7C00;
constexpr int smallest_normal_half = 0x400;
// Between the fraction and the exponent of a half, and those of a float.
constexpr int extra_fraction_bits = 13;
constexpr std::uint32_t extra_bias = (127 - 15) << 23;

constexpr int opaque_tens = 0xC000;  // In a pixel's upper word.

// A code lies within one byte or two.
struct Address {
  std::ptrdiff_t byte;
  int bit;
};

Address address_of(const LayoutInfo& info, int component, int x) {
  if (info.is_tight()) {
    const int v210_step = component == 0 ? 2 : 4;
    const int step = info.storage == Storage::tens ? 3 : v210_step;
    const int turn = step * x + info.order[component];
    return {turn / 3 * 4 + turn % 3, turn % 3 * 2};
  }
  const int turn = x * info.components_in(info.plane[component]) + info.order[component];
  return {turn * info.sample_size(), info.shift_in_word()};
}

}  // namespace

int code_at(const SourceFrame& frame, int component, int x, int y) {
  const LayoutInfo& info = frame.info();
  const auto [byte, bit] = address_of(info, component, x);
  const std::uint8_t* bytes = frame.row(info.plane[component], y) + byte;
  if (info.storage == Storage::bytes) return bytes[0];
  const int word = (bytes[0] | bytes[1] << 8) >> bit;
  return info.is_tight() ? word & info.top_code() : std::min(word, info.top_code());
}

void set_code(const TargetFrame& frame, int component, int x, int y, int code) {
  const LayoutInfo& info = frame.info();
  const auto [byte, bit] = address_of(info, component, x);
  std::uint8_t* bytes = frame.row(info.plane[component], y) + byte;
  int word = code << bit;
  if (info.is_tight()) word |= (bytes[0] | bytes[1] << 8) & ~(info.top_code() << bit);
  if (info.storage == Storage::tens && info.order[component] == 2) word |= opaque_tens;
  bytes[0] = static_cast<std::uint8_t>(word);
  if (info.storage != Storage::bytes) bytes[1] = static_cast<std::uint8_t>(word >> 8);
}

float float_from_half(std::uint16_t bits) {
  const int magnitude = bits & ~half_sign;
  if (magnitude > half_infinity) return 0;
  const std::uint32_t finite = std::min(magnitude, half_infinity - 1);
  const float value = magnitude < smallest_normal_half
                          ? static_cast<float>(magnitude) * 0x1p-24F
                          : std::bit_cast<float>((finite << extra_fraction_bits) + extra_bias);
  return bits & half_sign ? -value : value;
}

// To the nearest, and ties to even.
std::uint16_t half_from_float(float value) {
  if (std::isnan(value)) return 0;
  const int sign = value < 0 ? half_sign : 0;
  const float magnitude = std::min(std::abs(value), largest_half);
  if (magnitude < 0x1p-14F) return sign | std::lrint(magnitude * 0x1p24F);
  const std::uint32_t bits = std::bit_cast<std::uint32_t>(magnitude) - extra_bias;
  const std::uint32_t odd = bits >> extra_fraction_bits & 1;
  return sign | (bits + (1 << (extra_fraction_bits - 1)) - 1 + odd) >> extra_fraction_bits;
}

Coding coding_of(const colour::Signal& signal, Layout layout, int component) {
  const LayoutInfo& info = info_of(layout);
  if (info.storage == Storage::halves) return {0, half_float_white};
  if (component == fourth_component) return {0, info.top_code()};
  const colour::Quantisation q = signal.quantisation();
  if (component == 0 || is_rgb(layout)) return {q.black, q.luma_span};
  return {1 << (info.depth - 1), q.chroma_span};
}

}  // namespace hdrcast::pixel
