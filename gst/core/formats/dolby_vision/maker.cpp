#include "core/formats/dolby_vision/maker.h"

#include <cmath>

#include "core/base/big_endian.h"
#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/registry.h"

namespace hdrcast::dolby_vision {
namespace {

using analysis::code_of;

// Public implementations keep level 1 within these limits.
dm::ContentRange limited(const dm::ContentRange& range) {
  const int max = std::max(range.max_pq, 2081);
  return {std::min(range.min_pq, 12), max, std::clamp(range.avg_pq, 819, max - 1)};
}

// So that the sums of levels 1 and 3 stay. An offset's step is two codes.
void make_up(dm::ContentRangeOffsets& offsets, const dm::ContentRange& range) {
  const dm::ContentRange sent = limited(range);
  const auto add = [](int& offset, int lost) { offset = std::clamp(offset + lost / 2, 0, 4095); };
  add(offsets.min_pq_offset, range.min_pq - sent.min_pq);
  add(offsets.max_pq_offset, range.max_pq - sent.max_pq);
  add(offsets.avg_pq_offset, range.avg_pq - sent.avg_pq);
}

dm::UnknownBlock static_block(const metadata::MasteringDisplay& display,
                              metadata::ContentLightLevel level) {
  dm::UnknownBlock block{static_level, {}};
  for (const std::int64_t value : std::initializer_list<std::int64_t>{
           std::llround(display.peak_nits()), display.min_display_mastering_luminance,
           level.max_content_light_level, level.max_pic_average_light_level}) {
    append_number(block.payload, std::min<std::int64_t>(value, 10000), 2);
  }
  return block;
}

}  // namespace

std::vector<dm::Block> blocks_for(const analysis::Portrait& portrait,
                                  const analysis::Recipe& recipe) {
  const auto& [levels, image_level, bars] = portrait;
  std::vector<dm::Block> blocks{
      limited({code_of(levels.minimum), code_of(levels.maximum), code_of(levels.mean)})};
  blocks.insert(blocks.end(), recipe.trims.begin(), recipe.trims.end());
  blocks.emplace_back(dm::FilteredLevel{image_level.mean, image_level.deviation});
  blocks.emplace_back(recipe.active_area ? area_within(bars) : dm::ActiveArea{});
  return blocks;
}

metadata::Message message_with(std::vector<dm::Block> blocks,
                               const metadata::StaticMetadata& stated) {
  DisplayData data;
  auto& [first, second] = data.lists;
  const auto* range = dm::find<dm::ContentRange>(blocks);
  std::size_t trims = 0;
  for (dm::Block block : blocks) {
    if (auto* own = std::get_if<dm::ContentRange>(&block)) *own = limited(*own);
    if (auto* trim = std::get_if<dm::TrimPass>(&block)) {
      if (++trims > most_trims) continue;
      if (trim->ms_weight < 0) trim->ms_weight = neutral_weight;
    }
    auto* offsets = std::get_if<dm::ContentRangeOffsets>(&block);
    if (offsets && range) make_up(*offsets, *range);
    (offsets ? second : first).push_back(std::move(block));
  }
  std::ranges::stable_sort(first, {}, dm::level_of);
  if (!second.empty()) second.emplace_back(dm::UnknownBlock{version_level, {0, 2}});

  if (stated.mastering && stated.mastering->peak_nits() >= colour::sdr_peak) {
    data.colour.source_min_pq = code_of(colour::pq_from_nits(stated.mastering->black_nits()));
    data.colour.source_max_pq = code_of(colour::pq_from_nits(stated.mastering->peak_nits()));
    first.emplace_back(static_block(*stated.mastering,
                                    stated.light_level.value_or(metadata::ContentLightLevel{})));
  }
  return message_of({.display = std::move(data)}, syntax::Strictness::strict);
}

constexpr analysis::Maker maker{[](const auto& portrait, const auto& recipe) {
  return message_with(blocks_for(portrait, recipe), recipe.stated);
}};

}  // namespace hdrcast::dolby_vision
