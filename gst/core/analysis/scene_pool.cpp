#include "core/analysis/scene_pool.h"

#include <algorithm>
#include <functional>

namespace hdrcast::analysis {
namespace {

// A long scene overflows a Histogram's counts. Rounding up keeps the extremes.
Histogram scaled_to_fit(std::span<const std::uint64_t> counts) {
  const std::uint64_t divisor = std::ranges::max(counts) / UINT32_MAX + 1;
  Histogram histogram;
  std::ranges::transform(counts, histogram.counts().begin(), [&](std::uint64_t count) {
    return static_cast<std::uint32_t>((count + divisor - 1) / divisor);
  });
  return histogram;
}

Bars thinner(const Bars& a, const Bars& b) {
  return {std::min(a.left, b.left), std::min(a.right, b.right), std::min(a.top, b.top),
          std::min(a.bottom, b.bottom)};
}

}  // namespace

void ScenePool::add(const Statistics& picture) {
  std::ranges::transform(max_rgb_, picture.max_rgb.counts(), max_rgb_.begin(), std::plus{});
  std::ranges::transform(luminance_, picture.luminance.counts(), luminance_.begin(), std::plus{});
  std::ranges::transform(peak_nits_, picture.peak_nits, peak_nits_.begin(), std::ranges::max);
  const Levels levels = levels_of(picture);
  highlights_ = std::max(highlights_, levels.highlights);
  luminance_highlights_ = std::max(luminance_highlights_, levels.luminance_highlights);
  bars_ = thinner(bars_.value_or(picture.bars), picture.bars);
}

Portrait ScenePool::portrait() const {
  const Statistics pooled{scaled_to_fit(max_rgb_), scaled_to_fit(luminance_), peak_nits_};
  Levels levels = levels_of(pooled);
  levels.highlights = highlights_;
  levels.luminance_highlights = luminance_highlights_;
  return {levels, ImageLevelFilter{}.follow(pooled.max_rgb, true, Seconds(1)),
          bars_.value_or(Bars{})};
}

}  // namespace hdrcast::analysis
