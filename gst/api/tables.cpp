// A plan as floats for a shader.
#include <algorithm>
#include <atomic>

#include "api/handles.h"

namespace hdrcast::api {
namespace {

using colour::Transfer;
using plan::Reconstruction;

static_assert(HDRCAST_RECONSTRUCTION_SIZE == Reconstruction::table_size);
static_assert(HDRCAST_TONE_SIZE == plan::ToneMap::segments + 1);
static_assert(Reconstruction::injection_bits == 14, "The header promises it");

std::atomic<std::uint64_t> last_plan_id = 0;

void copy_rows(const colour::Matrix& matrix, float* out) {
  for (const colour::Vector& row : matrix) out = std::ranges::copy(row, out).out;
}

// All but its matrices.
HdrcastEnd end_of(const colour::Signal& signal, double white, double black) {
  const colour::Quantisation codes = signal.quantisation();
  HdrcastEnd end{.black = codes.black,
                 .luma_span = codes.luma_span,
                 .chroma_span = codes.chroma_span,
                 .law = HDRCAST_LAW_POWER,
                 .white = static_cast<float>(plan::white_of(signal, white)),
                 .gamma = 1};
  std::ranges::copy(signal.luminance_weights(), end.luminance);
  if (signal.transfer == Transfer::pq) {
    end.law = HDRCAST_LAW_PQ;
  } else if (signal.transfer == Transfer::hlg) {
    end.law = HDRCAST_LAW_HLG;
    end.gamma = colour::hlg_system_gamma(white);
    end.offset = colour::hlg_black_lift(black, white);
  } else if (signal.transfer == Transfer::sdr) {
    const colour::ToedPower shape = shape_of(signal.law);
    end.gamma = 1 / shape.exponent;
    end.offset = shape.offset;
    end.toe_slope = shape.slope;
    end.toe_end = shape.toe_end;
  }
  return end;
}

HdrcastReconstruction constants_of(const Reconstruction& from, const float* table) {
  HdrcastReconstruction result{.table = table,
                               .gamma = static_cast<float>(from.gamma),
                               .peak = static_cast<float>(from.peak)};
  std::ranges::copy(from.matrix, result.matrix);
  std::ranges::copy(from.injection, result.injection);
  std::ranges::copy(from.k, result.k);
  return result;
}

void require_tables_suffice(const plan::Plan& plan) {
  const char* process = nullptr;
  if (plan.expansion || plan.compression) process = "SL-HDR1's gamut mapping";
  if (plan.grade) process = "ST 2094-10";
  if (plan.tone && plan.tone->style != plan::ToneMap::Style::max_rgb) {
    process = "a curve on luminance";
  }
  if (!process) return;
  throw Failure(HDRCAST_UNSUPPORTED,
                std::string(process) + " has no shader tables: use the 3D table or a renderer");
}

HdrcastTables tables_of(const SharedPlan& shared) {
  const plan::Plan& plan = shared.plan;
  require_tables_suffice(plan);
  const auto* source = std::get_if<plan::Decoding>(&plan.source);
  const plan::Decoding decoding = source ? *source : plan::Decoding{};
  const auto& encoding = std::get<plan::Encoding>(plan.target);
  const bool overshoots = decoding.keeps_overshoot && (plan.input.transfer == Transfer::sdr ||
                                                       plan.input.transfer == Transfer::hlg);

  HdrcastTables tables{
      .keeps_signals = keeps_signals(plan),
      .input = end_of(plan.input, decoding.white, decoding.black),
      .highest_signal = static_cast<float>(overshoots ? plan::Decoding::highest_signal : 1),
      .tone = plan.tone ? shared.tone_table.data() : nullptr,
      .output = end_of(plan.output, encoding.white, encoding.black)};
  copy_rows(colour::inverse(plan.input.components_from_signals()), tables.input.components);
  copy_rows(plan.input.light_to(plan.working), tables.input.primaries);
  copy_rows(plan.output.light_from(plan.working), tables.output.primaries);
  copy_rows(plan.output.components_from_signals(), tables.output.components);
  if (const auto* reconstruction = std::get_if<Reconstruction>(&plan.source)) {
    tables.reconstruction = constants_of(*reconstruction, shared.reconstruction_table.data());
  }
  if (encoding.compresses_gamut) {
    tables.gamut_fit =
        compresses_early(plan) ? HDRCAST_GAMUT_COMPRESS_EARLY : HDRCAST_GAMUT_COMPRESS_LATE;
  }
  return tables;
}

}  // namespace

SharedPlan::SharedPlan(plan::Plan made, plan::Place middle)
    : plan(std::move(made)), centre(middle), id(++last_plan_id) {
  if (const auto* source = std::get_if<Reconstruction>(&plan.source)) {
    reconstruction_table.reserve(2 * HDRCAST_RECONSTRUCTION_SIZE);
    for (int y = 0; y < Reconstruction::table_size; ++y) {
      reconstruction_table.push_back(static_cast<float>(source->lut_map_y[y]));
      reconstruction_table.push_back(static_cast<float>(source->lut_cc[y]));
    }
  }
  if (plan.tone) {
    tone_table.reserve(2 * HDRCAST_TONE_SIZE);
    for (const auto [level, saturation] : plan.tone->nodes) {
      tone_table.push_back(level);
      tone_table.push_back(saturation);
    }
  }
}

}  // namespace hdrcast::api

HdrcastStatus hdrcast_plan_get_tables(const HdrcastPlan* plan, HdrcastTables* tables) {
  namespace api = hdrcast::api;
  return api::guarded(
      [&] { api::given(tables, "tables") = api::tables_of(*api::given(plan, "plan").shared); });
}
