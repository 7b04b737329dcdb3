#include "core/formats/dolby_vision/profiles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/colour/transfer.h"

namespace hdrcast::dolby_vision {
namespace {

using metadata::ColourCodes;

bool is_identity(const Curve& curve, const Header& header) {
  const int top = (1 << (header.bl_bit_depth_minus8 + 8)) - 1;
  if (curve.pivot_steps != std::vector{0, top} || curve.pieces.front().is_mmr) return false;
  return std::ranges::all_of(curve.pieces.front().polynomial,
                             [&, power = 0](Coefficient c) mutable {
                               return value_of(c, header) == (power++ == 1 ? 1 : 0);
                             });
}

// Encoders round the matrices in slightly different ways.
bool is_bt2020(const Colour& colour) {
  const auto close = [](int a, int b) { return std::abs(a - b) <= 16; };
  return std::ranges::equal(colour.ycc_to_rgb_coef, Colour{}.ycc_to_rgb_coef, close) &&
         std::ranges::equal(colour.rgb_to_lms_coef, Colour{}.rgb_to_lms_coef, close) &&
         colour.ycc_to_rgb_offset == Colour{}.ycc_to_rgb_offset;
}

// Both are shares of the range of codes.
double reshaped_luma(const Rpu& rpu, double luma) {
  const Curve& curve = rpu.mapping.curves.front();
  const double code = std::ldexp(luma, rpu.header.bl_bit_depth_minus8 + 8);
  std::size_t piece = 0;
  for (int end = curve.pivot_steps[0] + curve.pivot_steps[1];
       code >= end && piece + 1 < curve.pieces.size(); end += curve.pivot_steps[piece + 1]) {
    ++piece;
  }
  double sum = 0;
  for (double power = 1; const Coefficient c : curve.pieces[piece].polynomial) {
    sum += value_of(c, rpu.header) * std::exchange(power, power * luma);
  }
  return sum;
}

bool is_stated(int code) { return code != 0 && code != ColourCodes::unspecified; }

}  // namespace

int profile_of(const Rpu& rpu) {
  const Header& header = rpu.header;
  if (header.vdr_rpu_profile == 0) return header.bl_video_full_range_flag ? own_colours_profile : 0;
  if (header.vdr_rpu_profile != 1 || !rpu.understood) return 0;
  if (header.disable_residual_flag || !header.el_spatial_resampling_filter_flag)
    return compatible_profile;
  return header.vdr_bit_depth_minus8 == 4 ? hdr10_layers_profile : sdr_layers_profile;
}

bool is_usable(const Rpu& rpu) {
  const int profile = profile_of(rpu);
  return rpu.understood && !rpu.is_abridged() && profile != 0 && profile != sdr_layers_profile &&
         rpu.display && rpu.display->colour.signal_eotf == Colour::pq_eotf;
}

bool describes_hdr10(const Rpu& rpu) {
  const auto keeps = [&](const Curve& curve) { return is_identity(curve, rpu.header); };
  return profile_of(rpu) == hdr10_layers_profile ||
         (profile_of(rpu) == compatible_profile && is_bt2020(rpu.display.value().colour) &&
          std::ranges::all_of(rpu.mapping.curves, keeps));
}

// No field tells profile 8.4 from 8.1, but its curve gives greys about the light that HLG does.
// As PQ, the upper two of these would be five times as bright or more.
bool reshapes_hlg(const Rpu& rpu) {
  const auto luma_of = [](double signal) { return (64 + 876 * signal) / 1024; };
  const double gamma = colour::hlg_system_gamma(colour::hlg_reference_peak);
  return is_usable(rpu) && profile_of(rpu) == compatible_profile &&
         std::ranges::all_of(std::array{0.25, 0.5, 0.75, 0.9}, [&](double signal) {
           const double nits =
               colour::hlg_reference_peak * std::pow(colour::scene_from_hlg(signal), gamma);
           return std::abs(reshaped_luma(rpu, luma_of(signal)) -
                           luma_of(colour::pq_from_nits(nits))) < 0.06;
         });
}

std::vector<dm::Block> common_blocks(const Rpu& rpu) {
  std::vector<dm::Block> blocks;
  for (const auto& list : rpu.display.value().lists) {
    std::ranges::copy_if(list, std::back_inserter(blocks), [](const dm::Block& block) {
      return !std::holds_alternative<dm::UnknownBlock>(block);
    });
  }
  std::ranges::stable_sort(blocks, {}, dm::level_of);
  return blocks;
}

const char* objection(const Rpu& rpu, const ColourCodes& colour, int depth) {
  constexpr int ipt_matrix = 15;
  if (!rpu.understood) return nullptr;
  if (depth != 0 && depth != rpu.header.bl_bit_depth_minus8 + 8)
    return "the RPU is for another bit depth";
  if (colour.full_range && *colour.full_range != rpu.header.bl_video_full_range_flag) {
    return *colour.full_range ? "the RPU is for narrow range, and the picture has full range"
                              : "the RPU is for full range, and the picture has narrow range";
  }
  const bool own_colours = profile_of(rpu) == own_colours_profile;
  const bool is_hdr = colour.transfer == ColourCodes::pq || colour.transfer == ColourCodes::hlg;
  if ((own_colours || is_hdr) && is_stated(colour.matrix) && colour.matrix != ColourCodes::bt2020 &&
      !(own_colours && colour.matrix == ipt_matrix)) {
    return "the RPU is for another matrix";
  }
  if (colour.transfer == ColourCodes::pq && reshapes_hlg(rpu))
    return "the RPU is for HLG, and the picture is PQ";
  const bool needs_pq = own_colours || (is_usable(rpu) && describes_hdr10(rpu));
  return needs_pq && is_stated(colour.transfer) && colour.transfer != ColourCodes::pq
             ? "the RPU is for PQ, and the picture is not"
             : nullptr;
}

Rpu without_residual(Rpu rpu) {
  rpu.header.disable_residual_flag = true;
  rpu.header.el_spatial_resampling_filter_flag = false;
  rpu.mapping.num_x_partitions_minus1 = rpu.mapping.num_y_partitions_minus1 = 0;
  if (rpu.display) {
    Colour& colour = rpu.display->colour;
    colour.ycc_to_rgb_coef = Colour{}.ycc_to_rgb_coef;
    colour.ycc_to_rgb_offset = Colour{}.ycc_to_rgb_offset;
    colour.rgb_to_lms_coef = Colour{}.rgb_to_lms_coef;
    colour.signal_color_space = Colour{}.signal_color_space;
  }
  return rpu;
}

metadata::Message message_of(Rpu rpu, syntax::Strictness strictness) {
  Bytes payload = write(rpu, strictness);
  return {{metadata::Format::dolby_vision}, std::move(payload), std::move(rpu)};
}

}  // namespace hdrcast::dolby_vision
