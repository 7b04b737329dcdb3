#include "core/plan/plan.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::plan {
namespace {

// Both members of a table's nodes, at a place from 0 to 1.
template <class Value>
Value interpolate(const auto& nodes, double place) {
  const int segments = static_cast<int>(nodes.size()) - 1;
  const double position = std::clamp(place, 0.0, 1.0) * segments;
  const int index = std::min(static_cast<int>(position), segments - 1);
  const auto between = [&](double low, double high) {
    return low + (high - low) * (position - index);
  };
  const auto [first_low, second_low] = nodes[index];
  const auto [first_high, second_high] = nodes[index + 1];
  return {between(first_low, first_high), between(second_low, second_high)};
}

}  // namespace

ToneMap::Value ToneMap::at(double measure) const { return interpolate<Value>(nodes, measure); }

LumaMap::Value LumaMap::at(double luma) const {
  return interpolate<Value>(nodes, std::sqrt(luma / top));
}

Decomposition::Value Decomposition::at(double y) const {
  return interpolate<Value>(nodes, std::sqrt(std::max(y, 0.0)));
}

bool compresses_early(const Plan& plan) {
  const auto* encoding = std::get_if<Encoding>(&plan.target);
  return encoding && encoding->compresses_gamut && !plan.expansion && plan.tone &&
         plan.working == plan.output.primaries && plan.output.model != colour::Model::ictcp &&
         !holds(plan.working, plan.input.primaries);
}

double remainder_noise(const Plan& plan) {
  constexpr double at_10_bits = 0.0175;  // Half a code of PQ chroma, on both sides of the minus.
  const auto* encoding = std::get_if<Encoding>(&plan.target);
  const colour::Signal& input = plan.input;
  const bool hdr =
      input.transfer == colour::Transfer::pq || input.transfer == colour::Transfer::hlg;
  const bool shows = encoding && encoding->compresses_gamut && hdr &&
                     input.model != colour::Model::ictcp && !plan.reshaping &&
                     plan.output.transfer == colour::Transfer::sdr;
  return shows ? std::ldexp(at_10_bits, 10 - std::max(input.depth, 10)) : 0;
}

colour::Matrix noise_matrix(colour::Matrix matrix, double noise) {
  for (colour::Vector& row : matrix) {
    for (double& factor : row) factor = noise * std::max(-factor, 0.0);
  }
  return matrix;
}

colour::Matrix light_to(const Plan& plan, const colour::Primaries& primaries) {
  const colour::Matrix matrix = plan.input.light_to(primaries);
  return plan.reshaping ? colour::product(matrix, plan.reshaping->to_bt2020) : matrix;
}

bool keeps_signals(const Plan& plan) {
  // This does not compile once Plan has another member.
  const auto& [in, reshaping, source, expansion, working, tone, method, grade, compression, out,
               target, lut] = plan;
  const auto* from = std::get_if<Decoding>(&source);
  const auto* to = std::get_if<Encoding>(&target);
  if (!from || !to || reshaping || expansion || tone || method || grade || compression || lut)
    return false;
  return in.transfer == out.transfer && in.light_from(working) == out.light_from(working) &&
         white_of(in, *from) == white_of(out, *to) && from->black == to->black &&
         from->scene_light == to->scene_light &&
         (in.transfer != colour::Transfer::sdr || in.law == out.law);
}

bool keeps_sub_blacks(const Plan& plan) {
  const auto* decoding = std::get_if<Decoding>(&plan.source);
  return decoding && decoding->keeps_sub_blacks && !plan.input.full_range &&
         !plan.output.full_range && !plan.lut && !plan.reshaping && !keeps_signals(plan);
}

colour::Vector luma_weights(const colour::Signal& signal) {
  return signal.model == colour::Model::rgb ? signal.weights : colour::Vector{1, 0, 0};
}

colour::Vector white_components(const colour::Signal& signal) {
  return signal.model == colour::Model::rgb ? colour::Vector{1, 1, 1} : colour::Vector{1, 0, 0};
}

}  // namespace hdrcast::plan
