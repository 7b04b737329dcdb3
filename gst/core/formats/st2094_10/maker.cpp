// ST 2094-10 metadata from a picture's levels, by TS 103 572 clause 4.3.
#include <algorithm>

#include "core/analysis/analyzer.h"
#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {
namespace {

// Levels 1, 2, 4 and 5, in that order.
Data data_for(const analysis::Portrait& portrait, const analysis::Recipe& recipe) {
  const auto& [levels, image_level, bars] = portrait;
  Data data;
  // Eq. 1 to 3.
  data.blocks.emplace_back(ContentRange{analysis::code_of(levels.minimum),
                                        analysis::code_of(levels.maximum),
                                        analysis::code_of(levels.mean)});
  data.blocks.insert(data.blocks.end(), recipe.trims.begin(), recipe.trims.end());
  data.blocks.emplace_back(FilteredLevel{image_level.mean, image_level.deviation});
  if (recipe.active_area) {
    const auto offset = [](int pixels) { return std::min(pixels, 8191); };
    data.blocks.emplace_back(
        ActiveArea{offset(bars.left), offset(bars.right), offset(bars.top), offset(bars.bottom)});
  }
  return data;
}

}  // namespace

constexpr analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  const Data fields = data_for(portrait, recipe);
  return metadata::Message{{metadata::Format::st2094_10}, write(fields), fields};
}};

}  // namespace hdrcast::st2094_10
