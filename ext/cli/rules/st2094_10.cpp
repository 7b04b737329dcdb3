#include <fmt/core.h>

#include "cli/rules/messages.h"

namespace hdrcast::rules {
namespace {

namespace coded = st2094_10;

// By level, from 1 (TS 103 572 4.3).
constexpr std::array block_lengths{5, 11, 5, 3, 7};

void judge_block_header(const survey::ListedField& length, const survey::ListedField& level,
                        Complaints& complaints) {
  if (level.value < 1 || level.value > std::ssize(block_lengths)) {
    complaints.push_back({"st2094-10-reserved", std::string(level.name),
                          fmt::format("{} is {}", level.indexed_name, level.value)});
  } else if (const int due = block_lengths[level.value - 1]; length.value != due) {
    complaints.push_back({"st2094-10-blocks", std::string(length.name),
                          fmt::format("{} is {} but must be {} for level {}", length.indexed_name,
                                      length.value, due, level.value)});
  }
}

void judge_area(const coded::ActiveArea& area, const Exhibit& exhibit, Complaints& complaints) {
  if (exhibit.width == 0 || (area.left_offset + area.right_offset < exhibit.width &&
                             area.top_offset + area.bottom_offset < exhibit.height)) {
    return;
  }
  complaints.push_back(
      {"st2094-10-area", "",
       fmt::format("offsets of {} left, {} right, {} top and {} bottom leave nothing of {}x{}",
                   area.left_offset, area.right_offset, area.top_offset, area.bottom_offset,
                   exhibit.width, exhibit.height)});
}

}  // namespace

void judge_st2094_10(const survey::Listing& listing, Complaints& complaints) {
  const survey::ListedField* length = nullptr;
  for (const survey::ListedField& field : listing.fields) {
    if (field.name == "ext_block_length") length = &field;
    if (field.name == "ext_block_level" && length) judge_block_header(*length, field, complaints);
    if (field.name == "ms_weight" && field.value > -1) {
      complaints.push_back(
          {"st2094-10-ms-weight", "", fmt::format("{} is {}", field.indexed_name, field.value)});
    }
  }
  for (const survey::Breach& breach : listing.breaches) {
    const bool is_about_blocks =
        breach.field.find("ext_block") != std::string_view::npos || breach.field == "target_max_PQ";
    complaints.push_back({is_about_blocks ? RuleId("st2094-10-blocks") : RuleId("st2094-10-range"),
                          std::string(breach.field), breach.text});
  }
}

void judge(const coded::Data& data, const Exhibit& exhibit, Complaints& complaints) {
  if (data.itu_t_t35_provider_code != coded::ga94_wrapper) {
    complaints.push_back(
        {"st2094-10-wrapper", "",
         fmt::format("itu_t_t35_provider_code is {}", data.itu_t_t35_provider_code)});
  }
  std::array<int, std::variant_size_v<coded::Block>> of_level{};
  for (const coded::Block& block : data.blocks) {
    ++of_level[block.index()];
    if (const auto* range = std::get_if<coded::ContentRange>(&block)) {
      judge_order(metadata::Format::st2094_10, range->min_pq, range->avg_pq, range->max_pq,
                  complaints);
    } else if (const auto* area = std::get_if<coded::ActiveArea>(&block)) {
      judge_area(*area, exhibit, complaints);
    }
  }
  if (!data.blocks.empty() && (of_level[1] != 1 || of_level[2] > 16 || of_level[5] > 1)) {
    complaints.push_back({"st2094-10-counts", "",
                          fmt::format("levels 1, 2 and 5 have {}, {} and {} blocks", of_level[1],
                                      of_level[2], of_level[5])});
  }
}

}  // namespace hdrcast::rules
