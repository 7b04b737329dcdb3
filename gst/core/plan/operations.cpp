#include "core/plan/operations.h"

#include <utility>

#include "core/plan/reference.h"

namespace hdrcast::plan {
namespace {

using colour::identity;
using colour::Transfer;

Law law_of(const colour::Signal& signal, double white, double black) {
  return {signal, white_of(signal, white), colour::hlg_system_gamma(white),
          colour::hlg_black_lift(black, white)};
}

// A matrix to narrower primaries subtracts one component from another, and a transfer function
// shows the faintest remainder. Where HDR is brought down to SDR, speed matters more.
bool cancels_light(const Plan& plan) {
  const bool down_to_sdr =
      plan.output.transfer == Transfer::sdr &&
      (plan.tone || plan.grade || std::holds_alternative<Decomposition>(plan.target));
  return plan.input.model == colour::Model::ictcp || plan.compression ||
         (!down_to_sdr && !colour::holds(plan.output.primaries, plan.input.primaries));
}

std::vector<Operation> to_light(const colour::Signal& input, const Decoding& decoding) {
  const bool overshoots = decoding.keeps_overshoot &&
                          (input.transfer == Transfer::sdr || input.transfer == Transfer::hlg);
  return {ToSignals{input, overshoots ? Decoding::highest_signal : 1},
          ToLight{law_of(input, decoding.white, decoding.black),
                  input.model == colour::Model::ictcp ? least_ictcp_luminance : 0}};
}

std::vector<Operation> to_light(const colour::Signal& input, const Reconstruction& tables) {
  return {Rebuild{input, tables}};
}

}  // namespace

Operations lower_through_light(const Plan& plan) {
  // This does not compile once Plan has another member.
  const auto& [input, source, expansion, working, tone, grade, compression, output, target] = plan;
  const auto* encoding = std::get_if<Encoding>(&target);
  // With no stage in the working primaries, PQ need not go there and back to be decomposed.
  const bool stays = !encoding && !expansion && !tone && !grade && !compression &&
                     input.transfer == Transfer::pq && input.light_to(output.primaries) == identity;
  GamutMatrix first{stays ? identity : input.light_to(working)};
  GamutMatrix last{stays || compression ? identity : output.light_from(working)};
  if (encoding && encoding->compresses_gamut) {
    (compresses_early(plan) ? first : last).luminance = output.luminance_weights();
  }
  const bool needs_last = last != GamutMatrix{};
  // The last matrix takes over the gain, so that its limit is the output's.
  Law law = encoding ? law_of(output, encoding->white, encoding->black) : Law{};
  if (needs_last) last.gain = colour::pq_peak / std::exchange(law.white, colour::pq_peak);

  auto list = std::visit([&](const auto& from) { return to_light(plan.input, from); }, source);
  if (expansion) {
    list.emplace_back(*expansion);
  } else if (first.matrix != identity || tone || grade || compression || needs_last) {
    list.emplace_back(first);  // Where nothing mixes the components, the output's limit is enough.
  }
  if (tone) {
    const bool plain_pq = input.transfer == Transfer::pq && !expansion && first.matrix == identity;
    list.emplace_back(Tone{*tone, plain_pq && tone->style == ToneMap::Style::max_rgb});
  }
  if (grade) list.emplace_back(*grade);
  if (compression) list.emplace_back(*compression);
  if (needs_last) list.emplace_back(last);
  if (encoding) {
    list.insert(list.end(), {FromLight{law}, FromSignals{output}});
  } else {
    list.emplace_back(Decompose{output, std::get<Decomposition>(target)});
  }
  return {std::move(list), cancels_light(plan)};
}

Operations lower(const Plan& plan) {
  if (!keeps_signals(plan)) return lower_through_light(plan);
  return {{Mix{colour::product(plan.output.components_from_signals(),
                               colour::inverse(plan.input.components_from_signals()))}}};
}

}  // namespace hdrcast::plan
