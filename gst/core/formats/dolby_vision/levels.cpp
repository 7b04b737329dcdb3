#include "core/formats/dolby_vision/levels.h"

#include <map>
#include <utility>

#include "core/base/coders.h"

namespace hdrcast::dolby_vision {
namespace {

struct LevelField {
  int level;
  const char* name;
  int bits;
  int count = 1;
};

constexpr int coordinate_bits = 16;

// Sources disagree on the bits of level 11's second byte, so it stays whole.
// clang-format off
constexpr auto level_fields = std::to_array<LevelField>({
    {6, "max_display_mastering_luminance", 16}, {6, "min_display_mastering_luminance", 16},
    {6, "max_content_light_level", 16}, {6, "max_frame_average_light_level", 16},
    {8, "target_display_index", 8}, {8, "trim_slope", 12}, {8, "trim_offset", 12},
    {8, "trim_power", 12}, {8, "trim_chroma_weight", 12}, {8, "trim_saturation_gain", 12},
    {8, "ms_weight", 12}, {8, "target_mid_contrast", 12}, {8, "clip_trim", 12},
    {8, "saturation_vector_field", 8, 6}, {8, "hue_vector_field", 8, 6},
    {9, "source_primary_index", 8}, {9, "source_primaries", coordinate_bits, 8},
    {10, "target_display_index", 8}, {10, "target_max_PQ", 12}, {10, "target_min_PQ", 12},
    {10, "target_primary_index", 8}, {10, "target_primaries", coordinate_bits, 8},
    {11, "content_type", 8}, {11, "white_point_and_reference_mode", 8},
    {11, "content_reserved_byte", 8, 2},
    {254, "dm_mode", 8}, {254, "dm_version_index", 8},
    {255, "dm_run_mode", 8}, {255, "dm_run_version", 8}, {255, "dm_debug", 8, 4},
});
// clang-format on

}  // namespace

// The payload holds the fields, so each is taken out of it, walked, and put back.
void walk_further_level(syntax::Walker& w, dm::UnknownBlock& block) {
  syntax::BitReader before(block.payload);
  syntax::BitWriter after;
  const auto walk_field = [&](const char* name, int bits, bool is_signed) {
    const auto coding = is_signed ? syntax::Coding::signed_bits : syntax::Coding::unsigned_bits;
    std::int64_t value = read_field(before, {name, coding, bits}).value();
    is_signed ? w.i(name, value, bits) : w.u(name, value, bits);
    after.write(static_cast<std::uint64_t>(value), bits);
  };
  for (const LevelField& field : level_fields) {
    if (field.level != block.level) continue;
    if (std::cmp_less(before.left(), field.bits * field.count)) break;
    if (field.count == 1) {
      walk_field(field.name, field.bits, false);
    } else {
      w.each(std::vector<int>(field.count),
             [&](int) { walk_field(field.name, field.bits, field.bits == coordinate_bits); });
    }
  }
  w.padding("ext_dm_alignment_zero_bit", static_cast<int>(before.left() % 8));

  Bytes known = after.bytes();
  block.payload.erase(block.payload.begin(), block.payload.begin() + std::ssize(known));
  walk_bytes(w, block);
  block.payload.insert(block.payload.begin(), known.begin(), known.end());
}

std::vector<dm::Block> longest_blocks() {
  constexpr int unknown_level = 7;
  std::map<int, int> bits{{unknown_level, 8}};
  for (const LevelField& field : level_fields) bits[field.level] += field.bits * field.count;
  std::vector<dm::Block> blocks;
  blocks.reserve(bits.size());
  for (const auto& [level, size] : bits)
    blocks.emplace_back(dm::UnknownBlock{level, Bytes(size / 8)});
  return blocks;
}

}  // namespace hdrcast::dolby_vision
