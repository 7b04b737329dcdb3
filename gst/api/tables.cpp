// A plan's operations as floats for hardware that runs one fixed chain of them.
#include <algorithm>
#include <atomic>

#include "api/handles.h"

namespace hdrcast::api {
namespace {

using colour::Transfer;
using plan::Reconstruction;

static_assert(HDRCAST_RECONSTRUCTION_SIZE == Reconstruction::table_size);
static_assert(HDRCAST_TONE_SIZE == plan::ToneMap::segments + 1);
static_assert(sizeof(plan::ToneMap::Node) == 2 * sizeof(float));
static_assert(Reconstruction::injection_bits == 14, "The header promises it");

std::atomic<std::uint64_t> last_plan_id = 0;

void copy_rows(const colour::Matrix& matrix, float* out) {
  for (const colour::Vector& row : matrix) out = std::ranges::copy(row, out).out;
}

// `matrix` is the end's own, if it has one.
HdrcastEnd end_of(const plan::Law& law, const colour::Matrix& components,
                  const plan::GamutMatrix* matrix) {
  const colour::Signal& signal = law.signal;
  const colour::Quantisation codes = signal.quantisation();
  HdrcastEnd end{.black = codes.black,
                 .luma_span = codes.luma_span,
                 .chroma_span = codes.chroma_span,
                 .law = HDRCAST_LAW_POWER,
                 .white = static_cast<float>(law.white / (matrix ? matrix->gain : 1)),
                 .gamma = 1};
  copy_rows(components, end.components);
  copy_rows(matrix ? matrix->matrix : colour::identity, end.primaries);
  std::ranges::copy(signal.luminance_weights(), end.luminance);
  if (signal.transfer == Transfer::pq) {
    end.law = HDRCAST_LAW_PQ;
  } else if (signal.transfer == Transfer::hlg) {
    end.law = HDRCAST_LAW_HLG;
    end.gamma = law.system_gamma;
    end.offset = law.black_lift;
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

Failure refusal_of(const plan::Operations& operations) {
  std::string process = "this process";
  if (operations.find<plan::GamutMapping>()) process = "SL-HDR1's gamut mapping";
  if (operations.find<plan::AreaLooks>()) process = "ST 2094-10";
  return {HDRCAST_UNSUPPORTED,
          process + " has no such tables: use a shader, the 3D table or a renderer"};
}

HdrcastTables tables_of(const SharedPlan& shared) {
  using namespace plan;
  const auto [signals, decoding, rebuild, first, tone, last, encoding, target] =
      shared.operations.match<ToSignals, ToLight, Rebuild, GamutMatrix, Tone, GamutMatrix,
                              FromLight, FromSignals>();
  if (!encoding || !target || (first && first->gain != 1) ||
      (tone && tone->map.style != ToneMap::Style::max_rgb)) {
    throw refusal_of(shared.operations);
  }
  const ToLight input = decoding ? *decoding : ToLight{{shared.plan.input}};
  HdrcastTables tables{
      .keeps_signals = keeps_signals(shared.plan),
      .input = end_of(input, colour::inverse(input.signal.components_from_signals()), first),
      .highest_signal = static_cast<float>(signals ? signals->top : 1),
      .tone = tone ? &tone->map.nodes.front().level : nullptr,
      .output = end_of(*encoding, target->output.components_from_signals(), last)};
  if (rebuild)
    tables.reconstruction = constants_of(rebuild->tables, shared.reconstruction_table.data());
  if (first && first->luminance) tables.gamut_fit = HDRCAST_GAMUT_COMPRESS_EARLY;
  if (last && last->luminance) tables.gamut_fit = HDRCAST_GAMUT_COMPRESS_LATE;
  return tables;
}

}  // namespace

SharedPlan::SharedPlan(plan::Plan made, plan::Place middle)
    : plan(std::move(made)),
      centre(middle),
      id(++last_plan_id),
      operations(lower_through_light(plan)) {
  const auto* rebuild = operations.find<plan::Rebuild>();
  if (!rebuild) return;
  reconstruction_table.reserve(2 * HDRCAST_RECONSTRUCTION_SIZE);
  for (int y = 0; y < Reconstruction::table_size; ++y) {
    reconstruction_table.push_back(static_cast<float>(rebuild->tables.lut_map_y[y]));
    reconstruction_table.push_back(static_cast<float>(rebuild->tables.lut_cc[y]));
  }
}

}  // namespace hdrcast::api

HdrcastStatus hdrcast_plan_get_tables(const HdrcastPlan* plan, HdrcastTables* tables) {
  namespace api = hdrcast::api;
  return api::guarded(
      [&] { api::given(tables, "tables") = api::tables_of(*api::given(plan, "plan").shared); });
}
