#include "core/analysis/stated_light.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/histogram.h"
#include "core/formats/slhdr/luminance.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::analysis {
namespace {

Light st2094_10_light(const st2094_10::Data& data) {
  for (const st2094_10::Block& block : data.blocks) {
    if (const auto* range = std::get_if<st2094_10::ContentRange>(&block)) {
      return {nits_of_code(range->min_pq), nits_of_code(range->avg_pq),
              nits_of_code(range->max_pq)};
    }
  }
  return {};
}

Light hdr10plus_light(const hdr10plus::Window& window) {
  Light light{.average = window.average_maxrgb / 10.0};
  int peak = std::ranges::max(window.maxscl);
  const bool has_peak = peak > 0;  // Some writers leave maxscl at 0.
  for (const auto [percentage, value] : window.distribution_maxrgb) {
    if (percentage <= 1 && !light.min) light.min = value / 10.0;
    if (percentage >= 99 && !has_peak) peak = value;
  }
  if (peak > 0 || window.average_maxrgb == 0) light.max = peak / 10.0;
  return light;
}

}  // namespace

double nits_of_code(int code) { return colour::nits_from_pq(Histogram::level_of(code)); }

std::optional<double> slhdr_nits(const slhdr::Info& info,
                                 const std::optional<metadata::MasteringDisplay>& mastering,
                                 double luma) {
  const auto display = slhdr::mastering_display(info, mastering);
  if (!display || !slhdr::is_hdr(display)) return std::nullopt;
  const double peak = slhdr::rounded_peak(display->peak_nits());
  double light = 0;
  if (info.sl_hdr_payload_mode == slhdr::parameter_mode) {
    const double sdr =
        slhdr::PerceptualScale(colour::sdr_peak).from_light(std::pow(luma, colour::bt1886_gamma));
    const double hdr = slhdr::LuminanceMapping(info.parameters, peak).up(sdr);
    light = slhdr::PerceptualScale(peak).to_light(std::max(hdr, 0.0));
  } else if (info.sl_hdr_mode_value_minus1 == 0) {
    const plan::Reconstruction tables = slhdr::make_reconstruction(info, peak, peak);
    const auto index = std::lround(luma * (plan::Reconstruction::table_size - 1));
    light = std::pow(tables.lut_map_y[index], tables.gamma);
  } else {
    return std::nullopt;
  }
  if (std::isnan(light)) return std::nullopt;
  return peak * std::clamp(light, 0.0, 1.0);
}

Light light_of(const metadata::Message& message,
               const std::optional<metadata::MasteringDisplay>& mastering) {
  if (const auto* info = std::get_if<slhdr::Info>(&message.fields)) {
    if (info->sl_hdr_cancel_flag) return {};
    return {.min = slhdr_nits(*info, mastering, 0), .max = slhdr_nits(*info, mastering, 1)};
  }
  if (const auto* vivid = std::get_if<vivid::Metadata>(&message.fields)) {
    return {nits_of_code(vivid->minimum_maxrgb_pq), nits_of_code(vivid->average_maxrgb_pq),
            nits_of_code(vivid->maximum_maxrgb_pq)};
  }
  if (const auto* data = std::get_if<st2094_10::Data>(&message.fields)) {
    return st2094_10_light(*data);
  }
  const auto* plus = std::get_if<hdr10plus::Metadata>(&message.fields);
  return plus && !plus->windows.empty() ? hdr10plus_light(plus->windows.front()) : Light{};
}

}  // namespace hdrcast::analysis
