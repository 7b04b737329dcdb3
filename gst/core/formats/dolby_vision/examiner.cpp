#include "core/review/examiner.h"

#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/registry.h"

namespace hdrcast::dolby_vision {
namespace {

using namespace review;

// clang-format off
constexpr auto rules = std::to_array<Rule>({
  {"dolby-vision-range", Severity::error, "Public implementations",
   "Each field is in its range, and the active area has pixels in it.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"dolby-vision-signal", Severity::error, "Public implementations",
   "The picture has the range, matrix and transfer function that its RPU is for.",
   "Correct the encoder's colour description. If the colours were converted, the RPU must go."},
  {"dolby-vision-every-picture", Severity::error, "Public implementations",
   "Every picture carries its own RPU.",
   "Use hdrcast extract, then hdrcast inject --every-picture."},
  {"dolby-vision-only", Severity::advice, "Public implementations",
   "The picture can be watched without Dolby Vision, which profile 5 cannot.",
   "Other players show it green and magenta. hdrcast convert --to pq makes HDR10 of it."},
  {"dolby-vision-blocks", Severity::advice, "Public implementations",
   "There is one block of level 1, and a second list has level 254.",
   "Add or remove the block with hdrcast extract, an editor and hdrcast inject."},
  {"dolby-vision-unread", Severity::advice, "hdrcast",
   "The RPU has a syntax that public implementations know.",
   "It is carried as it is, and neither checked nor applied."},
});
// clang-format on
using Id = RuleIn<rules>;

void judge_listing(const Listing& listing, metadata::Format, Complaints& complaints) {
  for (const Breach& breach : listing.breaches) {
    // Real RPUs leave bits in their padding.
    if (breach.field.ends_with("_zero_bit")) continue;
    complaints.push_back({Id("dolby-vision-range"), std::string(breach.field), breach.text});
  }
}

void judge_blocks(const Rpu& rpu, const Exhibit& exhibit, Complaints& complaints) {
  const std::vector<dm::Block> blocks = common_blocks(rpu);
  if (const auto count = std::ranges::count(blocks, 1, dm::level_of); count != 1) {
    complaints.push_back(
        {Id("dolby-vision-blocks"), "level 1", phrase("level 1 has ", count, " blocks")});
  }
  const std::vector<dm::Block>& second = rpu.display.value().lists.back();
  if (!second.empty() && !rpu.is_abridged() &&
      std::ranges::count(second, version_level, dm::level_of) == 0) {
    complaints.push_back(
        {Id("dolby-vision-blocks"), "level 254", "the second list has no level 254"});
  }
  if (const auto* range = dm::find<dm::ContentRange>(blocks)) {
    judge_order(metadata::Format::dolby_vision, range->min_pq, range->avg_pq, range->max_pq,
                complaints);
  }
  const auto* area = dm::find<dm::ActiveArea>(blocks);
  if (area && exhibit.width > 0 && !area->leaves_pixels_of(exhibit.width, exhibit.height)) {
    complaints.push_back(
        {Id("dolby-vision-range"), "level 5",
         phrase("level 5 leaves nothing of ", exhibit.width, "x", exhibit.height)});
  }
}

void judge_message(const metadata::Message& message, const Exhibit& exhibit,
                   Complaints& complaints) {
  const Rpu& rpu = message.get<Rpu>();
  if (profile_of(rpu) == own_colours_profile) {
    complaints.push_back({Id("dolby-vision-only"), "", "the RPU is of profile 5, or 10.0 in AV1"});
  }
  if (!rpu.understood) {
    complaints.push_back({Id("dolby-vision-unread"), "",
                          phrase(counted(rpu.unread_bytes.size(), "byte"), " cannot be read")});
  } else if (rpu.display) {
    judge_blocks(rpu, exhibit, complaints);
  }
}

void judge_picture(const metadata::PictureMetadata& picture, metadata::Format format,
                   Complaints& complaints) {
  const metadata::Standing standing = picture.standing(format);
  if (!standing.in_force()) return;
  if (standing.status != metadata::Standing::Status::own) {
    complaints.push_back(
        {Id("dolby-vision-every-picture"), "", "the picture has no RPU of its own"});
  }
  if (const char* why = objection(standing.message->get<Rpu>(), picture.colour, 0)) {
    complaints.push_back({Id("dolby-vision-signal"), "", why});
  }
}

std::string form(const metadata::Message& message) {
  const Rpu& rpu = message.get<Rpu>();
  if (!rpu.understood) return "a syntax that is carried but not read";
  std::string text =
      profile_of(rpu) == 0 ? "no known profile" : phrase("profile ", profile_of(rpu));
  if (is_usable(rpu) && !describes_hdr10(rpu)) append(text, "with reshaping");
  if (!rpu.display) return text;
  std::string levels;
  std::string targets;
  for (const auto& list : rpu.display->lists) {
    for (const dm::Block& block : list) {
      append(levels, std::to_string(level_of(block)));
      if (const auto* trim = std::get_if<dm::TrimPass>(&block))
        append(targets, code_text(trim->target_max_pq));
    }
  }
  append(text, levels.empty() ? "no blocks" : "blocks of level " + levels, "; ");
  return targets.empty() ? text : text + "; trims for " + targets;
}

Light light(const metadata::Message& message, const Mastering&) {
  const Rpu& rpu = message.get<Rpu>();
  const auto* range =
      rpu.display ? dm::find<dm::ContentRange>(rpu.display->lists.front()) : nullptr;
  if (!range) return {};
  return {nits_of_code(range->min_pq), nits_of_code(range->avg_pq), nits_of_code(range->max_pq)};
}

std::optional<double> field_nits(const Listing&, const ListedField& field) {
  if (field.name.ends_with("_PQ") || field.name == "TF_PQ_mean")
    return nits_of_code(static_cast<int>(field.value));
  if (field.name == "min_display_mastering_luminance")
    return static_cast<double>(field.value) / 10000;
  if (field.name.ends_with("_luminance") || field.name.ends_with("_light_level"))
    return field.value;
  return std::nullopt;
}

}  // namespace

constinit const review::Examiner examiner{.rules = rules,
                                          .judge_listing = judge_listing,
                                          .judge_message = judge_message,
                                          .judge_picture = judge_picture,
                                          .form = form,
                                          .light = light,
                                          .field_nits = field_nits,
                                          .scene_rank = 4,
                                          .describes_coded_pixels = false};

}  // namespace hdrcast::dolby_vision
