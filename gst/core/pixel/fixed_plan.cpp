#include "core/pixel/fixed_plan.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::pixel::fixed {
namespace {

constexpr double gamma = plan::Decomposition::gamma;
constexpr int one = 1 << 15;

bool is_bt2020_pq(const colour::Signal& signal) {
  return signal.primaries == colour::bt2020 && signal.model == colour::Model::ycbcr &&
         signal.transfer == colour::Transfer::pq;
}

constexpr int tone_entries = 1 << ToneMap::index_bits;

double centre_of(int entry) { return (entry + 0.5) / tone_entries; }

const std::vector<double>& gamma_at_centres() {
  static const auto table = [] {
    std::vector<double> values(tone_entries);
    for (int i = 0; i < tone_entries; ++i) values[i] = gamma_from_pq(centre_of(i));
    return values;
  }();
  return table;
}

}  // namespace

std::int16_t q15(double value) {
  const double scaled = std::clamp(value * one, 1.0 - one, one - 1.0);
  return static_cast<std::int16_t>(scaled + std::copysign(0.5, scaled));
}

double pq_from_gamma(double x) {
  return colour::pq_from_nits(colour::pq_peak * std::pow(x, gamma));
}

double gamma_from_pq(double signal) { return Curve{Curve::Shape::gamma_from_pq}.exact(signal); }

Encoding::Encoding(const colour::Signal& output, int luma_bits)
    : red_weight(q15(output.weights[0])),
      blue_weight(q15(output.weights[2])),
      luma_span(strip_quantisation(output, luma_bits).luma_span),
      black(strip_quantisation(output, luma_bits).black),
      cb_scale(q15(encoding_matrix(output, luma_bits)[1][2] / (1 - output.weights[2]) / one)),
      cr_scale(q15(encoding_matrix(output, luma_bits)[2][0] / (1 - output.weights[0]) / one)) {}

std::optional<Reconstruction> Reconstruction::from(const plan::Operations& operations) {
  const auto [source, curve, target] =
      operations.match<plan::Rebuild, plan::FromLight, plan::FromSignals>();
  if (!source || !curve || !target || !is_bt2020_pq(curve->signal)) return std::nullopt;
  const plan::Reconstruction& exact = source->tables;
  const auto& m = exact.matrix;
  const double widest_row =
      std::max({std::abs(m[0]), std::abs(m[1]) + std::abs(m[2]), std::abs(m[3])});
  if (exact.gamma != gamma || exact.k != std::array{0.0, 0.0, 0.0} || widest_row > 1.99) {
    return std::nullopt;
  }

  Reconstruction r{{},
                   {q15(m[0] / 2), q15(m[1] / 2), q15(m[2] / 2), q15(m[3] / 2)},
                   exact.injection,
                   Encoding(target->output, operations.luma_fraction_bits)};
  const double scale = std::pow(exact.peak / colour::pq_peak, 1 / gamma);
  r.table.reserve(exact.lut_map_y.size());
  for (std::size_t y = 0; y < exact.lut_map_y.size(); ++y) {
    const double luminance = exact.lut_map_y[y] * scale;
    const double chroma_gain = luminance * exact.lut_cc[y] * 512;
    if (luminance > 1 + 1e-9 || chroma_gain > 1) return std::nullopt;
    r.table.push_back({q15(luminance), q15(chroma_gain)});
  }
  return r;
}

std::optional<ToneMap> ToneMap::from(const plan::Operations& operations) {
  const auto [source, to_light, matrix, exact, curve, target] =
      operations.match<plan::ToSignals, plan::ToLight, plan::GamutMatrix, plan::Tone,
                       plan::FromLight, plan::FromSignals>();
  if (!source || !to_light || !matrix || !exact || !curve || !target ||
      !is_bt2020_pq(to_light->signal) || *matrix != plan::GamutMatrix{} ||
      exact->map.style != plan::ToneMap::Style::max_rgb || !is_bt2020_pq(curve->signal)) {
    return std::nullopt;
  }
  const colour::Matrix m = decoding_matrix(source->input);
  const auto from_chroma = [](double factor) -> int { return q15(factor * (1 << 11)); };
  ToneMap tone{
      {},
      source->input.quantisation_at_10_bits().black,
      q15(m[0][0] * (1 << 9)),
      {from_chroma(m[0][2]), from_chroma(m[1][1]), from_chroma(m[1][2]), from_chroma(m[2][1])},
      Encoding(target->output, operations.luma_fraction_bits)};

  // A gain magnifies rounding, and one entry stands for a range of signals. These bounds, in PQ
  // codes where they have a unit, keep the sum of both effects below one code.
  constexpr double largest_gain = 1.4;
  constexpr double largest_step = 0.6;
  constexpr double codes_per_relative_gain = 228;  // At most, at any level.
  constexpr double codes_per_gamma_unit = 6600;    // At most, near black.
  constexpr double codes_per_saturation = 512;

  tone.table.reserve(tone_entries);
  double last_gain = 0;
  double last_saturation = 0;
  for (int i = 0; i < tone_entries; ++i) {
    const auto [level, saturation] = exact->map.at(centre_of(i));
    const double x = gamma_at_centres()[i];
    const double gain = std::pow(level, 2 / gamma) / x;
    const double sensitivity = std::min(codes_per_relative_gain / gain, codes_per_gamma_unit * x);
    const double signal = std::min(1.0, codes_per_gamma_unit / 876 * gain * x);
    const double step =
        std::max(std::abs(gain - last_gain) * sensitivity,
                 std::abs(saturation - last_saturation) * codes_per_saturation * signal);
    if (gain > largest_gain || (i > 0 && step > largest_step)) return std::nullopt;
    tone.table.push_back({q15(gain - 1), q15(saturation)});
    last_gain = gain;
    last_saturation = saturation;
  }
  return tone;
}

}  // namespace hdrcast::pixel::fixed
