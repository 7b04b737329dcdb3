#include "core/formats/st2094_10/maker.h"

#include <algorithm>
#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/formats/registry.h"

namespace hdrcast::st2094_10 {

FilteredLevel ImageLevelFilter::follow(const analysis::Histogram& max_rgb, bool begins_scene,
                                       analysis::Seconds frame_duration) {
  const double mean = max_rgb.mean();
  // The first picture starts from its own values, not from the defaults that notes 1 and 2 allow.
  double alpha = 1;
  if (last_mean_) {
    const double jump = begins_scene ? std::abs(mean - *last_mean_) : 0;
    alpha = std::min(1.0, (jump * 8 + 0.1) * 24 * frame_duration.count());  // Eq. 13 and 16
  }
  last_mean_ = mean;
  mean_ = std::lerp(mean_, mean, alpha);                                    // Eq. 12
  deviation_ = std::lerp(deviation_, max_rgb.standard_deviation(), alpha);  // Eq. 15
  return {analysis::code_of(mean_), analysis::code_of(deviation_)};         // Eq. 14 and 17
}

Data st2094_10_data(const analysis::Levels& levels, std::span<const TrimPass> trims,
                    const FilteredLevel& image_level, const std::optional<analysis::Bars>& bars) {
  Data data;
  // Eq. 1 to 3.
  data.blocks.emplace_back(ContentRange{analysis::code_of(levels.minimum),
                                        analysis::code_of(levels.maximum),
                                        analysis::code_of(levels.mean)});
  data.blocks.insert(data.blocks.end(), trims.begin(), trims.end());
  data.blocks.emplace_back(image_level);
  if (bars) {
    const auto offset = [](int pixels) { return std::min(pixels, 8191); };
    data.blocks.emplace_back(ActiveArea{offset(bars->left), offset(bars->right), offset(bars->top),
                                        offset(bars->bottom)});
  }
  return data;
}

constinit const analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  constexpr auto format = metadata::Format::st2094_10;
  const auto bars = recipe.active_area ? std::optional(portrait.bars) : std::nullopt;
  const Data fields = st2094_10_data(portrait.levels, recipe.trims, portrait.image_level, bars);
  return metadata::Message{{format}, write(fields), fields};
}};

}  // namespace hdrcast::st2094_10
