#include "core/pixel/grade_pass.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::pixel {
namespace {

// A pass needs whole, aligned vectors, so a part of a strip is mapped in a copy.
void map_part(const LookPass& pass, Rgb rgb, std::size_t start, std::size_t size) {
  const std::size_t padded = (size + strip_granule - 1) / strip_granule * strip_granule;
  std::array<StripBuffer<float>, 3> buffers;
  Rgb part;
  for (std::size_t c = 0; c < rgb.size(); ++c) {
    part[c] = Floats(buffers[c]).first(padded);
    std::ranges::copy(rgb[c].subspan(start, size), part[c].begin());
    std::ranges::fill(part[c].subspan(size), 0.0F);
  }
  pass(part);
  for (std::size_t c = 0; c < rgb.size(); ++c) {
    std::ranges::copy(part[c].first(size), rgb[c].subspan(start).begin());
  }
}

// The area of a strip's pixel, and the first pixel after it that has another.
plan::AreaLooks::Run run_among(const plan::AreaLooks& grade, const Places& places, int start,
                               int size) {
  const std::size_t area = grade.run_from(places.at(start)).area;
  if (grade.areas.empty() || places.step == 0) return {area, size};
  int end = start;
  while (end < size) {
    const plan::Place place = places.at(end);
    const plan::AreaLooks::Run run = grade.run_from(place);
    if (run.area != area) break;
    const int in_line = places.columns ? Places::piece - end % Places::piece : size - end;
    end += std::min(in_line, (run.end - 1 - place.x) / places.step + 1);
  }
  return {area, end};
}

}  // namespace

FloatLook::FloatLook(const plan::Look& exact)
    : c1(static_cast<float>(exact.trimmed_curve().c1)),
      c2(static_cast<float>(exact.trimmed_curve().c2 * colour::pq_peak)),
      c3(static_cast<float>(exact.trimmed_curve().c3 * colour::pq_peak)),
      toe_end(static_cast<float>(exact.toe_end())),
      toe_rate(0.25F / std::max(toe_end, tiny_light)),
      power(static_cast<float>(exact.trim.power)),
      saturation(static_cast<float>(exact.trim.saturation_gain)),
      chroma_gain(
          static_cast<float>(std::pow(1 + exact.trim.chroma_weight, exact.trim.saturation_gain))),
      peak(static_cast<float>(exact.peak / colour::pq_peak)) {}

StagePass pass_by_area(const plan::AreaLooks& grade, const Passes& back_end) {
  std::vector<LookPass> passes;
  passes.reserve(grade.areas.size() + 1);
  for (const auto& area : grade.areas)
    passes.push_back(back_end.prepare_look(FloatLook(area.look)));
  passes.push_back(back_end.prepare_look(FloatLook(grade.elsewhere)));

  return [grade, passes = std::move(passes)](Rgb rgb, const Places& places) {
    const int size = static_cast<int>(rgb[0].size());
    for (int start = 0; start < size;) {
      const auto [area, end] = run_among(grade, places, start, size);
      if (end - start == size) {
        passes[area](rgb);
      } else {
        map_part(passes[area], rgb, start, end - start);
      }
      start = end;
    }
  };
}

}  // namespace hdrcast::pixel
