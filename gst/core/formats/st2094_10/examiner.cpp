#include "core/review/examiner.h"
#include "core/formats/registry.h"
#include "core/formats/st2094_10/syntax.h"

namespace hdrcast::st2094_10 {
namespace {

using namespace review;

// clang-format off
constexpr auto rules = std::to_array<Rule>({
  {"st2094-10-range", Severity::error, "TS 103 572 4.3",
   "Each field is in its range, and alignment bits are 0.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"st2094-10-blocks", Severity::error, "TS 103 572 4.3",
   "There are 1 to 254 blocks, each of its level's length, with distinct trim targets, and "
   "each level 5 closes a group.",
   "Correct the blocks with hdrcast extract, an editor and hdrcast inject."},
  {"st2094-10-reserved", Severity::error, "TS 103 572 table 4",
   "Only levels 1 to 5 are sent.",
   "Remove the block with hdrcast extract, an editor and hdrcast inject."},
  {"st2094-10-area", Severity::error, "TS 103 572 equation 18",
   "The active area has pixels in it.",
   "Measure the bars at the coded size: scale first, then analyse."},
  {"st2094-10-counts", Severity::advice, "Common practice",
   "There is one block of level 1, at most 16 of level 2 and at most one of level 5.",
   "ATSC receivers may expect these counts. Remove or add blocks to suit."},
  {"st2094-10-ms-weight", Severity::advice, "TS 103 572 4.3",
   "ms_weight is -1.",
   "ATSC allows other values. For DVB, set it to -1."},
  {"st2094-10-wrapper", Severity::advice, "TS 103 572 annex A",
   "The message is in the GA94 wrapper of ATSC and DVB.",
   "The other wrapper was withdrawn. Set itu_t_t35_provider_code to 49."},
});
// clang-format on
using Id = RuleIn<rules>;

// By level, from 1 (TS 103 572 4.3).
constexpr std::array block_lengths{5, 11, 5, 3, 7};

void judge_block_header(const ListedField& length, const ListedField& level,
                        Complaints& complaints) {
  if (level.value < 1 || level.value > std::ssize(block_lengths)) {
    complaints.push_back({Id("st2094-10-reserved"), std::string(level.name),
                          phrase(level.indexed_name, " is ", level.value)});
  } else if (const int due = block_lengths[level.value - 1]; length.value != due) {
    complaints.push_back({Id("st2094-10-blocks"), std::string(length.name),
                          phrase(length.indexed_name, " is ", length.value, " but must be ", due,
                                 " for level ", level.value)});
  }
}

void judge_area(const ActiveArea& area, const Exhibit& exhibit, Complaints& complaints) {
  if (exhibit.width == 0 || area.leaves_pixels_of(exhibit.width, exhibit.height)) return;
  complaints.push_back({Id("st2094-10-area"), "",
                        phrase("offsets of ", area.left_offset, " left, ", area.right_offset,
                               " right, ", area.top_offset, " top and ", area.bottom_offset,
                               " bottom leave nothing of ", exhibit.width, "x", exhibit.height)});
}

void judge_listing(const Listing& listing, metadata::Format, Complaints& complaints) {
  const ListedField* length = nullptr;
  for (const ListedField& field : listing.fields) {
    if (field.name == "ext_block_length") length = &field;
    if (field.name == "ext_block_level" && length) judge_block_header(*length, field, complaints);
    if (field.name == "ms_weight" && field.value > -1) {
      complaints.push_back(
          {Id("st2094-10-ms-weight"), "", phrase(field.indexed_name, " is ", field.value)});
    }
  }
  for (const Breach& breach : listing.breaches) {
    const bool is_about_blocks =
        breach.field.find("ext_block") != std::string_view::npos || breach.field == "target_max_PQ";
    complaints.push_back({is_about_blocks ? Id("st2094-10-blocks") : Id("st2094-10-range"),
                          std::string(breach.field), breach.text});
  }
}

void judge_message(const metadata::Message& message, const Exhibit& exhibit,
                   Complaints& complaints) {
  const auto& data = message.get<Data>();
  if (data.itu_t_t35_provider_code != ga94_wrapper) {
    complaints.push_back({Id("st2094-10-wrapper"), "",
                          phrase("itu_t_t35_provider_code is ", data.itu_t_t35_provider_code)});
  }
  std::array<int, std::variant_size_v<Block>> of_level{};
  for (const Block& block : data.blocks) {
    ++of_level[block.index()];
    if (const auto* range = std::get_if<ContentRange>(&block)) {
      judge_order(metadata::Format::st2094_10, range->min_pq, range->avg_pq, range->max_pq,
                  complaints);
    } else if (const auto* area = std::get_if<ActiveArea>(&block)) {
      judge_area(*area, exhibit, complaints);
    }
  }
  if (!data.blocks.empty() && (of_level[1] != 1 || of_level[2] > 16 || of_level[5] > 1)) {
    complaints.push_back({Id("st2094-10-counts"), "",
                          phrase("levels 1, 2 and 5 have ", of_level[1], ", ", of_level[2], " and ",
                                 of_level[5], " blocks")});
  }
}

std::string form(const metadata::Message& message) {
  const auto& data = message.get<Data>();
  if (!data.metadata_refresh_flag) return "no refresh";
  std::string levels;
  std::string targets;
  for (const Block& block : data.blocks) {
    append(levels, std::to_string(level_of(block)));
    if (const auto* trim = std::get_if<TrimPass>(&block)) {
      append(targets, code_text(trim->target_max_pq));
    }
  }
  if (levels.empty()) return "no blocks";
  return "blocks of level " + levels + (targets.empty() ? "" : "; trims for " + targets);
}

Light light(const metadata::Message& message, const Mastering&) {
  const auto* range = dm::find<ContentRange>(message.get<Data>().blocks);
  if (!range) return {};
  return {nits_of_code(range->min_pq), nits_of_code(range->avg_pq), nits_of_code(range->max_pq)};
}

std::optional<double> field_nits(const Listing&, const ListedField& field) {
  if (!is_any(field, {"min_PQ", "avg_PQ", "max_PQ", "target_max_PQ", "TF_PQ_mean"}))
    return std::nullopt;
  return nits_of_code(static_cast<int>(field.value));
}

}  // namespace

constinit const review::Examiner examiner{.rules = rules,
                                          .judge_listing = judge_listing,
                                          .judge_message = judge_message,
                                          .form = form,
                                          .light = light,
                                          .field_nits = field_nits,
                                          .scene_rank = 2};

}  // namespace hdrcast::st2094_10
