// Orc has no operations on threes, and few on 64 bits, so those steps are plain loops.
#include "core/pixel/row_steps.h"

#include <algorithm>
#include <cstring>

#include "resample_orc.h"

namespace hdrcast::pixel {
namespace {

using WordRows = std::span<std::int16_t* const>;

void pack_high(void* out, std::int16_t* in, int count) {
  hdrcast_orc_shift_high(in, count);
  std::memcpy(out, in, count * sizeof *in);
}

void to_floats(float* out, const std::int16_t* in, WordScale scale, int count) {
  hdrcast_orc_to_floats(out, in, scale.bias, scale.top, scale.zero, scale.unit, count);
}

void split(WordRows out, const std::int16_t* in, int count) {
  if (out.size() == 2) {
    hdrcast_orc_split(out[0], out[1], in, count);
    return;
  }
  const auto* bytes = reinterpret_cast<const std::byte*>(in);
  for (std::size_t turn = 0; turn < out.size(); ++turn) {
    std::int16_t* row = out[turn];
    for (int i = 0; i < count; ++i) std::memcpy(row + i, bytes + 2 * (i * out.size() + turn), 2);
  }
}

void merge(std::int16_t* out, WordRows in, int count) {
  if (in.size() == 2) {
    hdrcast_orc_merge(out, in[0], in[1], count);
    return;
  }
  for (std::size_t turn = 0; turn < in.size(); ++turn) {
    for (int i = 0; i < count; ++i) out[i * in.size() + turn] = in[turn][i];
  }
}

// The codes of a group of v210, word by word from the low bits up.
std::array<std::array<std::int16_t*, 3>, 4> v210_codes(WordRows rows, std::ptrdiff_t group) {
  std::int16_t* y = rows[0] + 6 * group;
  std::int16_t* cb = rows[1] + 3 * group;
  std::int16_t* cr = rows[2] + 3 * group;
  return {{{cb, y, cr}, {y + 1, cb + 1, y + 2}, {cr + 1, y + 3, cb + 2}, {y + 4, cr + 2, y + 5}}};
}

void unpack_v210(WordRows out, const std::uint8_t* in, int groups) {
  for (int group = 0; group < groups; ++group) {
    for (const auto [low, middle, high] : v210_codes(out, group)) {
      std::uint32_t word = 0;
      std::memcpy(&word, in, sizeof word);
      in += sizeof word;
      *low = word & 1023;
      *middle = word >> 10 & 1023;
      *high = word >> 20 & 1023;
    }
  }
}

void pack_v210(std::uint8_t* out, WordRows in, int groups) {
  const auto code = [](std::uint16_t word) { return std::min<std::uint32_t>(word, 1023); };
  for (int group = 0; group < groups; ++group) {
    for (const auto [low, middle, high] : v210_codes(in, group)) {
      const std::uint32_t word = code(*low) | code(*middle) << 10 | code(*high) << 20;
      std::memcpy(out, &word, sizeof word);
      out += sizeof word;
    }
  }
}

void blend(std::int16_t* out, const std::int16_t* near, const std::int16_t* far, int far_weight,
           int count) {
  hdrcast_orc_blend_rows(out, near, far, 8 - far_weight, far_weight, count);
}

void widen(std::int16_t* out, const std::int16_t* in, Widening widening, int count) {
  if (widening.before == 0 && widening.after == 2) {
    hdrcast_orc_widen_cosited(out, in, in + 1, count);
  } else {
    hdrcast_orc_widen_row(out, in - 1, in, in + 1, widening.before, widening.after, count);
  }
}

void narrow(std::int16_t* out, const std::int16_t* in, bool cosited, int count) {
  hdrcast_orc_narrow_row(out, in, cosited ? in - 2 : in, count);
}

void round_chroma(std::int16_t* out, ThreeRows<std::int16_t> in, std::array<int, 3> weights,
                  int bits, CodeRange range, int count) {
  if (weights[0] == 8) {
    in[1] = in[0];
  } else if (weights != std::array{4, 4, 0}) {
    hdrcast_orc_weigh_rows(out, in[0], in[1], in[2], weights[0], weights[1], weights[2], count);
    in = {out, out, out};
  }
  hdrcast_orc_round_mean(out, in[0], in[1], 1 << (bits - 1), bits, range.middle(), range.lowest,
                         range.highest, count);
}

void widen_floats(float* out, const float* in, Widening widening, int count) {
  const float before = static_cast<float>(widening.before) / 4;
  const float after = static_cast<float>(widening.after) / 4;
  for (int i = 0; i < count; ++i) {
    out[2 * i] = in[i] + before * (in[i - 1] - in[i]);
    out[2 * i + 1] = in[i] + after * (in[i + 1] - in[i]);
  }
}

void narrow_floats(float* out, const float* in, bool cosited, int count) {
  const int other = cosited ? -1 : 1;
  for (int i = 0; i < count; ++i) out[i] = (in[2 * i + other] + in[2 * i + 1]) / 4 + in[2 * i] / 2;
}

void mix(float* out, ThreeRows<float> in, std::array<float, 3> weights, int count) {
  hdrcast_orc_mix_rows(out, in[0], in[1], in[2], weights[0], weights[1], weights[2], count);
}

void to_codes(std::int16_t* out, const float* in, float span, const std::array<float, 8>& offsets,
              CodeRange range, int count) {
  constexpr int run = 256;
  std::array<float, run> repeated;
  for (auto* at = repeated.begin(); at != repeated.end();) at = std::ranges::copy(offsets, at).out;
  for (int i = 0; i < count; i += run) {
    hdrcast_orc_to_codes(out + i, in + i, repeated.data(), span, range.lowest, range.highest,
                         std::min(run, count - i));
  }
}

}  // namespace

const RowSteps& orc_row_steps() {
  static constexpr RowSteps steps{hdrcast_orc_expand_luma,
                                  hdrcast_orc_centre_chroma,
                                  hdrcast_orc_unpack_high,
                                  pack_high,
                                  to_floats,
                                  split,
                                  unpack_v210,
                                  pack_v210,
                                  merge,
                                  blend,
                                  widen,
                                  narrow,
                                  round_chroma,
                                  widen_floats,
                                  narrow_floats,
                                  mix,
                                  to_codes};
  return steps;
}

}  // namespace hdrcast::pixel
