#include "core/formats/st2094_10/syntax.h"

#include <set>

namespace hdrcast::st2094_10 {
namespace {

using syntax::legal;
using syntax::Rule;
using syntax::usable;
using syntax::Walker;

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
