#include "core/formats/slhdr/tables.h"

#include <cmath>

#include "core/formats/slhdr/luminance.h"

namespace hdrcast::slhdr {
namespace {

using colour::sdr_peak;

constexpr double top_code = plan::Reconstruction::table_size - 1;
constexpr double largest_correction = 0.125;  // Eq. 21
constexpr int pivots = 65;                    // Shipping receivers take no other number.

// Samples a function of Y / 1023.
std::vector<double> tabulate(const auto& function) {
  std::vector<double> table(plan::Reconstruction::table_size);
  for (int y = 0; y < plan::Reconstruction::table_size; ++y) table[y] = function(y / top_code);
  return table;
}

// 7.2.3.1, with figure E.1
std::vector<double> luminance_from_parameters(const Parameters& parameters, double hdr_peak,
                                              double output_peak, double gamma,
                                              const Tuning& tuning) {
  const LuminanceMapping mapping(parameters, hdr_peak);
  std::optional<LuminanceMapping> adaptation;
  if (output_peak != hdr_peak) {
    const ToneVariables taste =
        tuned(ToneVariables::from(parameters), tuning, hdr_peak, output_peak);
    adaptation = LuminanceMapping(parameters, taste, hdr_peak).adapted_to(output_peak);
  }
  static const std::vector<double> y_pus = tabulate(  // Eq. 1, 4
      [sdr = PerceptualScale(sdr_peak)](double y) { return sdr.from_light(std::pow(y, 2.4)); });
  const PerceptualScale output(output_peak);
  std::vector<double> table = y_pus;
  for (double& entry : table) {
    double perceptual = mapping.up(entry);
    // Going to light and back in between would change nothing (E.2, note 3).
    if (adaptation) perceptual = adaptation->down(std::max(perceptual, 0.0));
    entry = std::pow(output.to_light(perceptual), 1 / gamma);  // Eq. 19, 20
  }
  return table;
}

// 7.2.3.2
std::vector<double> correction_from_parameters(const Parameters& parameters, double mod_factor) {
  Polyline f_sgf;
  for (const auto [x, y] : parameters.saturation_gain) {
    f_sgf.points.push_back({x / 255.0, y / 255.0});
  }
  const double neutral = f_sgf.points.empty() ? 0.5 : 128.0 / 255;  // Eq. 22, 6.3.6.4
  f_sgf.extend(neutral, neutral);
  return tabulate([&](double y) {
    if (y == 0) return largest_correction;
    const double g = f_sgf(y) * mod_factor + (1 - mod_factor) / 2;
    return std::min(largest_correction, 1 / (std::max(2.0 / 255, 2 * g) * top_code * y));
  });
}

struct TableScale {
  double x_unit, y_unit;
  double first_y, last_y;  // Of the inferred ends.
};

// Eq. A.25 to A.27 and 6.3.7.4.
constexpr TableScale luminance_scale{8192, 8192, 0, 1 - 1.0 / 8192};
// Eq. A.29 to A.31 and 6.3.8.4. A.31 prints 2048, but only 16384 gives the range of 6.3.8.4.
constexpr TableScale correction_scale{2048, 16384, largest_correction - 1.0 / 16384, 0};

// 7.2.3.3 and 7.2.3.4
std::vector<double> from_table(const Table& table, const TableScale& scale) {
  Polyline line;
  const double last = std::max(static_cast<double>(table.pivots.size()) - 1, 1.0);
  for (const auto [x, y] : table.pivots) {
    const auto index = static_cast<double>(line.points.size());
    line.points.push_back(
        {table.uniform_sampling_flag ? index / last : x / scale.x_unit, y / scale.y_unit});
  }
  line.extend(scale.first_y, scale.last_y);
  return tabulate(line);
}

Table to_table(const std::vector<double>& entries, const TableScale& scale) {
  Table table;
  for (int i = 0; i < pivots; ++i) {
    const double code = top_code * i / (pivots - 1);
    const double y = std::lerp(entries[static_cast<int>(code)],
                               entries[static_cast<int>(std::ceil(code))], code - std::floor(code));
    const double highest = std::max(scale.first_y, scale.last_y);
    table.pivots.push_back({0, static_cast<int>(std::lround(std::min(y, highest) * scale.y_unit))});
  }
  return table;
}

}  // namespace

double rounded_peak(double nits) {
  return std::min(50 * std::floor((nits + 25) / 50), colour::pq_peak);
}

bool is_hdr(const std::optional<metadata::MasteringDisplay>& display) {
  return display && rounded_peak(display->peak_nits()) >= lowest_hdr_peak;
}

double output_peak(const Info& info, double hdr_peak, double display_peak) {
  if (display_peak == 0 || info.sl_hdr_payload_mode == table_mode) return hdr_peak;
  const double highest =  // Eq. E.30
      hdr_peak <= 1000 ? 2 * hdr_peak : std::clamp(1.25 * hdr_peak, 2000.0, colour::pq_peak);
  return std::clamp(display_peak, sdr_peak, highest);
}

plan::Reconstruction make_reconstruction(const Info& info, double hdr_peak, double output_peak,
                                         const Tuning& tuning) {
  const double mod_factor = (output_peak - sdr_peak) / (hdr_peak - sdr_peak);  // Eq. E.20
  plan::Reconstruction r;
  r.peak = output_peak;
  r.gamma = info.k_coefficient_value == std::array{0, 0, 0} ? 2.4 : 2 + 0.4 * (1 - mod_factor);
  // Eq. A.5 to A.7, 26 and 29
  std::ranges::transform(info.matrix_coefficient_value, r.matrix.begin(),
                         [](int code) { return (code - 512) / 256.0; });
  std::ranges::transform(info.chroma_to_luma_injection, r.injection.begin(), [&](int code) {
    return static_cast<int>(std::lround(code * mod_factor));
  });
  std::ranges::transform(info.k_coefficient_value, r.k.begin(),
                         [&](int code) { return code / 256.0 * mod_factor; });

  if (info.sl_hdr_payload_mode == table_mode) {
    r.lut_map_y = from_table(info.luminance_mapping, luminance_scale);
    r.lut_cc = from_table(info.colour_correction, correction_scale);
  } else {
    r.lut_map_y =
        luminance_from_parameters(info.parameters, hdr_peak, output_peak, r.gamma, tuning);
    r.lut_cc = correction_from_parameters(info.parameters, mod_factor);
  }
  return r;
}

Info in_table_mode(Info info, double hdr_peak) {
  const plan::Reconstruction r = make_reconstruction(info, hdr_peak, hdr_peak);
  info.sl_hdr_payload_mode = table_mode;
  info.parameters = {};
  info.luminance_mapping = to_table(r.lut_map_y, luminance_scale);
  info.colour_correction = to_table(r.lut_cc, correction_scale);
  return info;
}

Info with_direct_mapping(Info info) {
  info.sl_hdr_payload_mode = table_mode;
  info.luminance_mapping = to_table(tabulate([](double y) { return y; }), luminance_scale);

  // lutCC is 1 / Y, which ends at only 16 steps of its coding. So the pivots lie where it passes
  // through a whole step, and are closest where it bends most.
  const TableScale& scale = correction_scale;
  const double product = scale.x_unit * scale.y_unit / top_code;
  const double lowest = std::round(scale.y_unit / top_code);
  const double highest = scale.first_y * scale.y_unit;
  info.colour_correction = {.uniform_sampling_flag = false};
  for (int i = 0; i < pivots; ++i) {
    const double step = std::round(highest * std::pow(lowest / highest, i / (pivots - 1.0)));
    const double x = std::min(std::round(product / step), scale.x_unit);
    info.colour_correction.pivots.push_back(
        {static_cast<int>(x), static_cast<int>(std::min(std::round(product / x), highest))});
  }
  return info;
}

Info recovery_message(ColourSpace sdr_space, double hdr_peak) {
  const bool bt709 = sdr_space == ColourSpace::bt709;
  const double r_s = 7.5 / std::log(1 + 4.7 * std::pow(hdr_peak / 100, 1 / 2.4)) - 2;  // Eq. F.3

  Info info;  // Table F.1
  info.matrix_coefficient_value =
      bt709 ? std::array{915, 464, 392, 987} : std::array{889, 470, 366, 994};
  info.chroma_to_luma_injection = {0, 1638};
  info.parameters.shadow_gain_control =
      std::clamp(static_cast<int>(std::floor(r_s * 127.5 + 0.5)), 0, 255);  // Eq. F.2
  info.parameters.highlight_gain_control = 255;
  info.parameters.mid_tone_width_adjustment_factor = 64;
  info.parameters.saturation_gain = {{0, bt709 ? 115 : 118}};
  return info;
}

}  // namespace hdrcast::slhdr
