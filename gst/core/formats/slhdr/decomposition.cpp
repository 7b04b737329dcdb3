#include "core/formats/slhdr/decomposition.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::slhdr {
namespace {

constexpr int top_code = plan::Reconstruction::table_size - 1;

double between_entries(const std::vector<double>& table, double code) {
  const int below = std::min(static_cast<int>(code), top_code - 1);
  return std::lerp(table[below], table[below + 1], code - below);
}

// 1 / β0 of eq. C.9. β0 vanishes at black, where this would turn the faintest noise into colour.
double chroma_gain(const plan::Reconstruction& receiver, double code) {
  constexpr double least_beta = 1e-6;
  code = std::max(code, 1.0);
  const double beta =
      between_entries(receiver.lut_map_y, code) * between_entries(receiver.lut_cc, code);
  return 1 / std::max(beta, least_beta);
}

}  // namespace

plan::Decomposition invert(const plan::Reconstruction& receiver) {
  const auto& m = receiver.matrix;
  constexpr double injection_unit = 1 << plan::Reconstruction::injection_bits;
  plan::Decomposition result{
      .peak = receiver.peak,
      .matrix = colour::inverse({{{1, 0, m[0]}, {1, m[1], m[2]}, {1, m[3], 0}}}),  // Eq. 31
      .injection = {receiver.injection[0] / injection_unit,
                    receiver.injection[1] / injection_unit}};

  // Eq. C.7. What lies above the table's last entry is clipped to it.
  const std::vector<double>& table = receiver.lut_map_y;
  int below = 0;
  result.nodes.reserve(plan::Decomposition::segments + 1);
  for (int node = 0; node <= plan::Decomposition::segments; ++node) {
    const double luma = std::pow(static_cast<double>(node) / plan::Decomposition::segments, 2);
    while (below < top_code - 1 && table[below + 1] < std::min(luma, table.back())) ++below;
    const double rise = table[below + 1] - table[below];
    const double code = below + (rise > 0 ? std::clamp((luma - table[below]) / rise, 0.0, 1.0) : 0);
    result.nodes.push_back(
        {static_cast<float>(code), static_cast<float>(chroma_gain(receiver, code))});
  }
  return result;
}

}  // namespace hdrcast::slhdr
