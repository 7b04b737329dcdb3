#include "core/plan/reference.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::plan {
namespace {

using colour::Transfer;
using colour::Vector;

constexpr double chroma_unit = 1 << chroma_fraction_bits;

Vector each(const Vector& v, const auto& function) {
  return {function(v[0]), function(v[1]), function(v[2])};
}

Vector limited(const Vector& v, double top) {
  return each(v, [&](double c) { return std::clamp(c, 0.0, top); });
}

Vector power(const Vector& v, double exponent) {
  return each(v, [&](double c) { return std::pow(std::max(c, 0.0), exponent); });
}

int stretch_to_1023(int code, int span) {
  return static_cast<int>(std::floor(code * 1023.0 / span + 0.5));
}

Pixel full_range_pixel(const Vector& ycbcr) {
  const auto code = [](double value, double low, double high, double unit) {
    return static_cast<int>(std::lround(std::clamp(value * 1023, low, high) * unit));
  };
  return {code(ycbcr[0], 0, 1023, 1), code(ycbcr[1], -512, 511, chroma_unit),
          code(ycbcr[2], -512, 511, chroma_unit)};
}

// The HLG OOTF on a scale of 0 to 1. With 1 / gamma it is its own inverse.
Vector ootf(const Vector& light, const Vector& weights, double gamma, double least = 0) {
  const double luminance = std::max(colour::dot(weights, light), least * std::ranges::max(light));
  return luminance > 0 ? colour::scaled(light, std::pow(luminance, gamma - 1)) : Vector{};
}

// See remainder_noise().
Vector without_noise(const colour::Matrix& matrix, const Vector& light, double noise) {
  Vector result = colour::transform(matrix, light);
  const Vector bounds = colour::transform(noise_matrix(matrix, noise), light);
  for (std::size_t c = 0; c < result.size(); ++c) {
    if (bounds[c] <= 0) continue;
    const double clear = (std::abs(result[c]) / bounds[c] - 1) / (clear_of_noise - 1);
    result[c] *= std::pow(std::clamp(clear, 0.0, 1.0), 2);
  }
  return result;
}

// To within 0 to `top`.
Vector compress_gamut(const Vector& light, const Vector& weights, double top) {
  const double grey = std::max(colour::dot(weights, light), 0.0);
  const double lowest = std::ranges::min(light);
  const double kept = lowest < 0 ? grey / (grey - lowest) : 1;
  const Vector fitted = each(light, [&](double c) { return std::lerp(grey, c, kept); });
  return colour::scaled(fitted, top / std::max(std::ranges::max(fitted), top));
}

Vector desaturate(const Vector& signal, double saturation) {
  const double luma = colour::dot(colour::bt2020_weights, signal);
  return each(signal, [&](double c) { return luma + saturation * (c - luma); });
}

double nits_of(double level) { return level * level * colour::pq_peak; }

Vector map_tone(const ToneMap& tone, const Vector& light) {
  if (tone.style == ToneMap::Style::max_rgb) {
    const auto [level, saturation] = tone.at(colour::pq_from_nits(std::ranges::max(light)));
    return map_max_rgb(light, nits_of(level), saturation);
  }
  const double luminance = colour::dot(colour::bt2020_weights, light);
  const auto [level, saturation] = tone.at(colour::pq_from_nits(luminance));
  const double gain = nits_of(level) / std::max(luminance, nits_of(ToneMap::darkest_level));
  const Vector relative = colour::scaled(light, gain / colour::sdr_peak);
  constexpr double gamma = ToneMap::luminance_style_gamma;
  const Vector signal = desaturate(power(limited(relative, 1), 1 / gamma), saturation);
  return colour::scaled(power(signal, gamma), colour::sdr_peak);
}

}  // namespace

int full_range_luma(int code, const colour::Quantisation& from) {
  return std::clamp(stretch_to_1023(code - from.black, from.luma_span), 0, 1023);
}

int full_range_chroma(int code, const colour::Quantisation& from) {
  return std::clamp(stretch_to_1023(code, from.chroma_span), -512, 511);
}

Vector reconstruct(const Reconstruction& tables, Pixel pixel) {
  // Eq. 26 and 27, rounded once, after the two terms are summed.
  constexpr int bits = Reconstruction::injection_bits + chroma_fraction_bits;
  const int injected = std::max(0, tables.injection[0] * pixel.cb + tables.injection[1] * pixel.cr);
  const int y = std::min(pixel.y + ((injected + (1 << (bits - 1))) >> bits), 1023);

  // Eq. 28 to 30.
  double u = tables.lut_cc[y] * pixel.cb / chroma_unit;
  double v = tables.lut_cc[y] * pixel.cr / chroma_unit;
  const double t = tables.k[0] * u * v + tables.k[1] * u * u + tables.k[2] * v * v;
  double s0 = 0;
  if (t <= 1) {
    s0 = std::sqrt(1 - t);
  } else {
    u /= std::sqrt(t);
    v /= std::sqrt(t);
  }

  // Eq. 31 to 33. A negative component counts as 0.
  const auto& m = tables.matrix;
  const Vector rgb{s0 + m[0] * v, s0 + m[1] * u + m[2] * v, s0 + m[3] * u};
  return colour::scaled(power(colour::scaled(rgb, tables.lut_map_y[y]), tables.gamma), tables.peak);
}

// Nothing is rounded on the way: the output's own quantisation follows, and once is less noise.
Vector decompose(const Decomposition& tables, const Vector& light) {
  const Vector signal =
      power(limited(colour::scaled(light, 1 / tables.peak), 1), 1 / Decomposition::gamma);
  const auto [y, u_pre0, v_pre0] = colour::transform(tables.matrix, signal);
  const Decomposition::Value value = tables.at(y);
  const auto correct = [&](double chroma) {
    return std::clamp<double>(chroma * value.chroma_gain, Decomposition::lowest_chroma,
                              Decomposition::highest_chroma);
  };
  const double u = correct(u_pre0);
  const double v = correct(v_pre0);
  const double injected = std::max(0.0, tables.injection[0] * u + tables.injection[1] * v);
  return colour::scaled(Vector{std::max(value.luma - injected, 0.0), u, v},
                        1.0 / Decomposition::luma_span);
}

Vector map_max_rgb(const Vector& light, double nits, double saturation) {
  const double largest = std::max(std::ranges::max(light), nits_of(ToneMap::darkest_level));
  const Vector signal = each(colour::scaled(light, nits / largest), colour::pq_from_nits);
  return each(desaturate(signal, saturation), colour::nits_from_pq);
}

Vector apply(const LumaMap& map, const Vector& light) {
  constexpr double gamma = colour::bt1886_gamma;
  const colour::Matrix to_ycbcr = colour::ycbcr_from_rgb(colour::bt2020_weights);
  const Vector signals = power(colour::scaled(light, 1 / map.input_white), 1 / gamma);
  const auto [y, cb, cr] = colour::transform(to_ycbcr, limited(signals, map.top));
  const auto [luma, gain] = map.at(y);
  const Vector mapped{luma - std::max(map.red_darkening * gain * cr, 0.0), gain * cb, gain * cr};
  const Vector relative = power(colour::transform(colour::inverse(to_ycbcr), mapped), gamma);
  return limited(colour::scaled(relative, map.output_white), colour::pq_peak);
}

Vector apply(const LuminanceMap& map, const Vector& light) {
  const double luminance = colour::dot(map.weights, light);
  const double nits = nits_of(map.curve.at(colour::pq_from_nits(luminance)).level);
  const double gain = nits / std::max(luminance, nits_of(ToneMap::darkest_level));
  return limited(colour::scaled(light, gain), colour::pq_peak);
}

std::pair<Decoding, Encoding> ictcp_to_rgb(const colour::Signal& input) {
  if (input.transfer == Transfer::pq) return {};
  constexpr double white = colour::hlg_reference_peak;
  return {{.white = white, .keeps_overshoot = true, .scene_light = true},
          {.white = white, .headroom = 4, .scene_light = true}};
}

colour::Matrix ycbcr_from_components(const colour::Signal& signal) {
  return signal.model == colour::Model::rgb ? colour::ycbcr_from_rgb(signal.weights)
                                            : colour::identity;
}

ReferenceMapper::ReferenceMapper(const Plan& plan)
    : plan_(&plan),
      keeps_signals_(keeps_signals(plan)),
      keeps_sub_blacks_(keeps_sub_blacks(plan)),
      compresses_early_(compresses_early(plan)),
      noise_(remainder_noise(plan)),
      signals_from_input_(colour::inverse(plan.input.components_from_signals())),
      to_working_(light_to(plan, plan.working)),
      from_working_(plan.output.light_from(plan.working)),
      output_from_signals_(plan.output.components_from_signals()),
      input_luminance_(plan.input.luminance_weights()),
      output_luminance_(plan.output.luminance_weights()) {}

Vector ReferenceMapper::decode(const Decoding& decoding, const Vector& signals) const {
  const Transfer transfer = plan_->input.transfer;
  if (transfer == Transfer::pq) {
    const Vector nits = each(signals, colour::nits_from_pq);
    if (!decoding.scene_light) return nits;
    return colour::scaled(each(nits, colour::inverse_pq_ootf), decoding.white);
  }
  if (transfer == Transfer::linear) return colour::scaled(limited(signals, 1), decoding.white);
  const Vector kept = limited(signals, decoding.keeps_overshoot ? Decoding::highest_signal : 1);
  if (transfer == Transfer::sdr) {
    return each(kept, [&](double c) { return decoding.white * sdr_light(plan_->input.law, c); });
  }
  // The HLG EOTF of BT.2100 table 5.
  const double beta = colour::hlg_black_lift(decoding.black, decoding.white);
  const Vector scene =
      each(kept, [&](double c) { return colour::scene_from_hlg(std::lerp(beta, 1, c)); });
  const double gamma = system_gamma_of(decoding);
  const double least = plan_->input.model == colour::Model::ictcp ? least_ictcp_luminance : 0;
  return colour::scaled(ootf(scene, input_luminance_, gamma, least), decoding.white);
}

Vector ReferenceMapper::encode(const Encoding& encoding, Transfer transfer,
                               const Vector& light) const {
  const bool absolute = transfer == Transfer::pq && !encoding.scene_light;
  Vector relative = colour::scaled(light, 1 / (absolute ? colour::pq_peak : encoding.white));
  if (encoding.compresses_gamut && !compresses_early_)
    relative = compress_gamut(relative, output_luminance_, encoding.headroom);
  relative = limited(relative, encoding.headroom);
  if (transfer == Transfer::linear) return relative;
  if (transfer == Transfer::pq) {
    const Vector nits =
        absolute ? colour::scaled(relative, colour::pq_peak) : each(relative, colour::pq_ootf);
    return each(nits, colour::pq_from_nits);
  }
  if (transfer == Transfer::sdr) {
    return each(relative, [&](double c) { return sdr_signal(plan_->output.law, c); });
  }
  // Bright, pure colours give signals above 1, which BT.2408 advises keeping.
  const double beta = colour::hlg_black_lift(encoding.black, encoding.white);
  const Vector scene = ootf(relative, output_luminance_, 1 / system_gamma_of(encoding));
  return each(scene, [&](double c) {
    return std::max(colour::hlg_from_scene(c) - beta, 0.0) / (1 - beta);
  });
}

Vector ReferenceMapper::signals_of(const Vector& components) const {
  return plan_->reshaping ? reshape(*plan_->reshaping, plan_->input, components)
                          : colour::transform(signals_from_input_, components);
}

Vector ReferenceMapper::rgb_of(const Vector& signals) const {
  const colour::Signal& input = plan_->input;
  if (input.model != colour::Model::ictcp && !plan_->reshaping) return signals;
  const auto [decoding, encoding] = ictcp_to_rgb(input);
  return encode(encoding, input.transfer,
                colour::transform(light_to(*plan_, input.primaries), decode(decoding, signals)));
}

Vector ReferenceMapper::operator()(const Vector& components, Place place) const {
  const Vector signals = signals_of(components);
  if (keeps_signals_) return colour::transform(output_from_signals_, signals);
  if (plan_->lut) {
    return colour::transform(output_from_signals_, plan::apply(*plan_->lut, rgb_of(signals)));
  }
  Vector result = through_light(components, place);
  if (keeps_sub_blacks_) {
    const double below = std::min(colour::dot(luma_weights(plan_->input), components), 0.0);
    for (const int c : {0, 1, 2}) result[c] += below * white_components(plan_->output)[c];
  }
  return result;
}

Vector ReferenceMapper::through_light(const Vector& components, Place place) const {
  const Vector signals = signals_of(components);
  const auto* tables = std::get_if<Reconstruction>(&plan_->source);
  Vector light = tables
                     ? reconstruct(*tables, full_range_pixel(colour::transform(
                                                ycbcr_from_components(plan_->input), components)))
                     : decode(std::get<Decoding>(plan_->source), signals);
  light = plan_->expansion ? plan::apply(*plan_->expansion, light)
                           : without_noise(to_working_, light, compresses_early_ ? noise_ : 0);
  if (compresses_early_) light = compress_gamut(light, output_luminance_, colour::pq_peak);
  light = limited(light, colour::pq_peak);
  const std::optional<Bt2446>& method = plan_->method;
  const auto mapped = [&](const auto& map) { return plan::apply(map, light); };
  if (method && method->up) light = std::visit(mapped, method->map);
  if (plan_->tone) light = map_tone(*plan_->tone, light);
  if (method && !method->up) light = std::visit(mapped, method->map);
  if (plan_->grade) light = apply(*plan_->grade, light, place);
  light = plan_->compression ? plan::apply(*plan_->compression, light)
                             : without_noise(from_working_, light, compresses_early_ ? 0 : noise_);

  if (const auto* decomposition = std::get_if<Decomposition>(&plan_->target)) {
    return colour::transform(colour::inverse(ycbcr_from_components(plan_->output)),
                             decompose(*decomposition, light));
  }
  return colour::transform(output_from_signals_, encode(std::get<Encoding>(plan_->target),
                                                        plan_->output.transfer, light));
}

}  // namespace hdrcast::plan
