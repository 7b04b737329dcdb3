#include "core/plan/operations.h"

#include <utility>

#include "core/plan/reference.h"

namespace hdrcast::plan {
namespace {

using colour::identity;
using colour::Transfer;

// Beyond any signal that codes can stand for.
constexpr double far_signal = 4;

Law law_of(const colour::Signal& signal, const auto& end) {
  return {signal, white_of(signal, end), system_gamma_of(end),
          colour::hlg_black_lift(end.black, end.white),
          end.scene_light && signal.transfer == Transfer::pq};
}

// A matrix to narrower primaries subtracts one component from another, and a transfer function
// shows the faintest remainder. Where HDR is brought down to SDR, speed matters more.
bool cancels_light(const Plan& plan) {
  const bool down_to_sdr =
      plan.output.transfer == Transfer::sdr && (plan.tone || plan.method || plan.grade ||
                                                std::holds_alternative<Decomposition>(plan.target));
  return plan.input.model == colour::Model::ictcp || plan.compression || plan.reshaping ||
         (!down_to_sdr && !colour::holds(plan.output.primaries, plan.input.primaries));
}

std::vector<Operation> to_light(const colour::Signal& input, const Decoding& decoding) {
  const bool overshoots = decoding.keeps_overshoot &&
                          (input.transfer == Transfer::sdr || input.transfer == Transfer::hlg);
  return {ToSignals{input, overshoots ? Decoding::highest_signal : 1},
          ToLight{law_of(input, decoding),
                  input.model == colour::Model::ictcp ? least_ictcp_luminance : 0}};
}

std::vector<Operation> to_light(const colour::Signal& input, const Reconstruction& tables) {
  return {Rebuild{input, tables}};
}

std::vector<Operation> to_light(const Plan& plan, const auto& source) {
  auto list = to_light(plan.input, source);
  if (plan.reshaping) list.front() = Reshape{plan.input, *plan.reshaping};
  return list;
}

// Whether a tone map can take its measure from the input's signals.
bool is_plain_pq(const Plan& plan) {
  const auto* decoding = std::get_if<Decoding>(&plan.source);
  return plan.input.transfer == Transfer::pq && decoding && !decoding->scene_light &&
         !plan.expansion && !plan.reshaping && plan.input.light_to(plan.working) == identity;
}

std::optional<SubBlacks> sub_blacks_of(const Plan& plan) {
  if (!keeps_sub_blacks(plan)) return std::nullopt;
  return SubBlacks{plan.input, plan.output};
}

Operations through_lut(const Plan& plan, const Lut& lut) {
  const colour::Signal& input = plan.input;
  const colour::Signal& output = plan.output;
  if (input.model != colour::Model::ictcp && !plan.reshaping) {
    return {{ToSignals{input, far_signal, -far_signal}, lut, FromSignals{output}}};
  }
  const auto [decoding, encoding] = ictcp_to_rgb(input);
  auto list = to_light(plan, decoding);
  list.insert(list.end(),
              {GamutMatrix{light_to(plan, input.primaries)},
               FromLight{law_of(input, encoding), encoding.headroom}, lut, FromSignals{output}});
  return {std::move(list), true};
}

}  // namespace

Operations lower_through_light(const Plan& plan) {
  // This does not compile once Plan has another member.
  const auto& [input, reshaping, source, expansion, working, tone, method, grade, compression,
               output, target, lut] = plan;
  if (lut) return through_lut(plan, *lut);
  const auto* encoding = std::get_if<Encoding>(&target);
  // With no stage in the working primaries, PQ need not go there and back to be decomposed.
  const bool stays = !encoding && !expansion && !tone && !method && !grade && !compression &&
                     input.transfer == Transfer::pq && light_to(plan, output.primaries) == identity;
  GamutMatrix first{stays ? identity : light_to(plan, working)};
  GamutMatrix last{stays || compression ? identity : output.light_from(working)};
  if (encoding && encoding->compresses_gamut) {
    GamutMatrix& compressing = compresses_early(plan) ? first : last;
    compressing.luminance = output.luminance_weights();
    compressing.noise = remainder_noise(plan);
  }
  const bool needs_last = last != GamutMatrix{};
  // The last matrix takes over the gain, so that its limit is the output's.
  FromLight curve =
      encoding ? FromLight{law_of(output, *encoding), encoding->headroom} : FromLight{};
  if (needs_last) {
    const double white = colour::pq_peak / curve.headroom;
    last.gain = white / std::exchange(curve.white, white);
  }

  auto list = std::visit([&](const auto& from) { return to_light(plan, from); }, source);
  if (expansion) {
    list.emplace_back(*expansion);
  } else if (first.matrix != identity || tone || method || grade || compression || needs_last) {
    list.emplace_back(first);  // Where nothing mixes the components, the output's limit is enough.
  }
  const auto add = [&](const auto& operation) { list.emplace_back(operation); };
  if (method && method->up) std::visit(add, method->map);
  if (tone) {
    list.emplace_back(Tone{*tone, is_plain_pq(plan) && tone->style == ToneMap::Style::max_rgb});
  }
  if (method && !method->up) std::visit(add, method->map);
  if (grade) list.emplace_back(*grade);
  if (compression) list.emplace_back(*compression);
  if (needs_last) list.emplace_back(last);
  if (encoding) {
    list.insert(list.end(), {curve, FromSignals{output}});
  } else {
    list.emplace_back(Decompose{output, std::get<Decomposition>(target)});
  }
  return {std::move(list), cancels_light(plan), sub_blacks_of(plan)};
}

Operations lower(const Plan& plan) {
  if (!keeps_signals(plan)) return lower_through_light(plan);
  return {{Mix{colour::product(plan.output.components_from_signals(),
                               colour::inverse(plan.input.components_from_signals()))}}};
}

}  // namespace hdrcast::plan
