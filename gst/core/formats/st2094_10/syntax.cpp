#include "core/formats/st2094_10/syntax.h"

#include <array>
#include <set>

namespace hdrcast::st2094_10 {
namespace {

using syntax::legal;
using syntax::Rule;
using syntax::usable;
using syntax::Walker;

void walk_payload(Walker& w, UnknownBlock& block) {
  w.u_each("ext_block_payload_byte", block.payload, 8);
}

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

int level_of(const Block& block) {
  const auto* unknown = std::get_if<UnknownBlock>(&block);
  return unknown ? unknown->level : static_cast<int>(block.index());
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

void walk_block(Walker& w, Block& block) {
  int length = (bits_used_by(block) + 7) / 8;
  int level = level_of(block);
  w.ue("ext_block_length", length, usable(0, 1023));
  w.u("ext_block_level", level, 8);
  if (level != level_of(block)) block = empty_block(level);
  if (auto* unknown = std::get_if<UnknownBlock>(&block)) unknown->payload.resize(length);

  const int spare_bits = 8 * length - bits_used_by(block);
  w.require(spare_bits >= 0, "ext_block_length", "is too short for its level", Rule::usable);
  std::visit([&](auto& payload) { walk_payload(w, payload); }, block);
  w.padding("ext_dm_alignment_zero_bit", spare_bits);
}

// Clause 4.3: each active area closes a group of blocks, whose trims have distinct targets.
void require_block_order(Walker& w, const std::vector<Block>& blocks) {
  bool has_areas = false;
  bool group_open = false;
  std::set<int> targets;
  for (const Block& block : blocks) {
    if (const auto* trim = std::get_if<TrimPass>(&block)) {
      w.require(targets.insert(trim->target_max_pq).second, "target_max_PQ", "is repeated",
                Rule::legal);
    }
    if (std::holds_alternative<ActiveArea>(block)) {
      w.require(group_open, "ext_block_level", "5 must follow a block of level 1 to 4",
                Rule::legal);
      has_areas = true;
      group_open = false;
      targets.clear();
    } else if (!std::holds_alternative<UnknownBlock>(block)) {
      group_open = true;
    }
  }
  w.require(!has_areas || !group_open, "ext_block_level",
            "1 to 4 must not follow the last block of level 5", Rule::legal);
}

void walk_wrapper(Walker& w, int& provider) {
  w.constant("itu_t_t35_country_code", 0xB5, 8);
  w.u("itu_t_t35_provider_code", provider, 16);
  w.require(provider == ga94_wrapper || provider == dolby_wrapper, "itu_t_t35_provider_code",
            "must be 49 or 59", Rule::usable);
  w.constant("user_identifier", provider == ga94_wrapper ? 0x47413934 : 0, 32);
  w.constant("user_data_type_code", 0x09, 8);
}

}  // namespace

void walk(Walker& w, Data& data) {
  walk_wrapper(w, data.itu_t_t35_provider_code);
  w.ue("app_identifier", data.app_identifier, legal(1, 1));
  w.ue("app_version", data.app_version, legal(0, 0));
  if (w.flag("metadata_refresh_flag", data.metadata_refresh_flag)) {
    auto count = std::ssize(data.blocks);
    w.ue("num_ext_blocks", count, usable(0, 254));
    w.require(count > 0, "num_ext_blocks", "must be at least 1", Rule::legal);
    data.blocks.resize(count);
    // Only the first block is aligned: each later one starts at the very next bit.
    w.pad_to_byte("dm_alignment_zero_bit");
    w.each(data.blocks, [&](Block& block) { walk_block(w, block); });
    require_block_order(w, data.blocks);
  }
  w.pad_to_byte("dm_alignment_zero_bit");
}

Bytes write(Data data, syntax::Strictness strictness) {
  syntax::Writer writer(strictness);
  walk(writer, data);
  writer.bits().write(0xFF, 8);  // ATSC's marker bits. DVB omits them, so they are never read.
  return writer.bits().bytes();
}

}  // namespace hdrcast::st2094_10
