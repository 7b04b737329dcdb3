#include "core/dm/blocks.h"

#include <algorithm>
#include <array>

namespace hdrcast::dm {
namespace {

using syntax::legal;
using syntax::Rule;
using syntax::usable;
using syntax::Walker;

void walk_payload(Walker& w, ContentRange& block) {
  w.u("min_PQ", block.min_pq, 12);
  w.u("max_PQ", block.max_pq, 12);
  w.u("avg_PQ", block.avg_pq, 12);
}

void walk_payload(Walker& w, TrimPass& block) {
  w.u("target_max_PQ", block.target_max_pq, 12);
  w.u("trim_slope", block.trim_slope, 12);
  w.u("trim_offset", block.trim_offset, 12);
  w.u("trim_power", block.trim_power, 12);
  w.u("trim_chroma_weight", block.trim_chroma_weight, 12);
  w.u("trim_saturation_gain", block.trim_saturation_gain, 12);
  // ETSI fixes it at -1; ATSC lets it range.
  w.i("ms_weight", block.ms_weight, 13, legal(-1, 4095));
}

void walk_payload(Walker& w, ContentRangeOffsets& block) {
  w.u("min_PQ_offset", block.min_pq_offset, 12);
  w.u("max_PQ_offset", block.max_pq_offset, 12);
  w.u("avg_PQ_offset", block.avg_pq_offset, 12);
}

void walk_payload(Walker& w, FilteredLevel& block) {
  w.u("TF_PQ_mean", block.tf_pq_mean, 12);
  w.u("TF_PQ_stdev", block.tf_pq_stdev, 12);
}

void walk_payload(Walker& w, ActiveArea& block) {
  w.u("active_area_left_offset", block.left_offset, 13);
  w.u("active_area_right_offset", block.right_offset, 13);
  w.u("active_area_top_offset", block.top_offset, 13);
  w.u("active_area_bottom_offset", block.bottom_offset, 13);
}

// ext_block_use_bits of table 3.
int bits_used_by(const Block& block) {
  constexpr std::array known{0, 36, 85, 36, 24, 52};
  const auto* unknown = std::get_if<UnknownBlock>(&block);
  return unknown ? static_cast<int>(8 * unknown->payload.size()) : known[block.index()];
}

Block empty_block(int level) {
  const std::array<Block, 6> known{UnknownBlock{},        ContentRange{},  TrimPass{},
                                   ContentRangeOffsets{}, FilteredLevel{}, ActiveArea{}};
  return level < std::ssize(known) ? known[level] : UnknownBlock{level, {}};
}

}  // namespace

int level_of(const Block& block) {
  const auto* unknown = std::get_if<UnknownBlock>(&block);
  return unknown ? unknown->level : static_cast<int>(block.index());
}

void walk_bytes(Walker& w, UnknownBlock& block) {
  w.u_each("ext_block_payload_byte", block.payload, 8);
}

void walk_block(Walker& w, Block& block, void (*walk_other)(Walker&, UnknownBlock&)) {
  int length = (bits_used_by(block) + 7) / 8;
  int level = level_of(block);
  w.ue("ext_block_length", length, usable(0, 1023));
  w.u("ext_block_level", level, 8);
  if (level != level_of(block)) block = empty_block(level);
  if (auto* unknown = std::get_if<UnknownBlock>(&block)) unknown->payload.resize(length);

  const int spare_bits = 8 * length - bits_used_by(block);
  w.require(spare_bits >= 0, "ext_block_length", "is too short for its level", Rule::usable);
  const auto walk_level = [&]<class Level>(Level& payload) {
    if constexpr (std::is_same_v<Level, UnknownBlock>) {
      walk_other(w, payload);
    } else {
      walk_payload(w, payload);
    }
  };
  std::visit(walk_level, block);
  w.padding("ext_dm_alignment_zero_bit", spare_bits);
}

// A new pixel that holds any of an area belongs to it, so that none shrinks to nothing.
bool scale_areas(std::span<Block> blocks, const metadata::Scaling& scaling) {
  constexpr std::int64_t longest_offset = 8191;
  const auto move = [=](int& offset, const metadata::Scaling::Axis& axis, int border) {
    offset = static_cast<int>(std::min(border + axis.within(offset), longest_offset));
  };
  bool has_areas = false;
  for (Block& block : blocks) {
    auto* area = std::get_if<ActiveArea>(&block);
    if (!area) continue;
    has_areas = true;
    move(area->left_offset, scaling.x, scaling.x.before);
    move(area->right_offset, scaling.x, scaling.x.after);
    move(area->top_offset, scaling.y, scaling.y.before);
    move(area->bottom_offset, scaling.y, scaling.y.after);
  }
  return has_areas;
}

}  // namespace hdrcast::dm
