#include <algorithm>

#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/registry.h"
#include "core/review/examiner.h"

namespace hdrcast::hdr10plus {
namespace {

using namespace review;

// clang-format off
constexpr auto rules = std::to_array<Rule>({
  {"hdr10plus-range", Severity::error, "ST 2094-40, as public implementations read it",
   "Each field is in its range.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"hdr10plus-statistics", Severity::advice, "Public implementations",
   "average_maxrgb is not above the largest maxscl.",
   "One of the two was not measured. Make new metadata with hdrcast generate."},
  {"hdr10plus-profile", Severity::advice, "Public implementations",
   "The message fits profile A or B.",
   "Receivers may ignore what lies outside the profiles. hdrcast generate stays inside them."},
});
// clang-format on
using Id = RuleIn<rules>;

// A tenth entry, for 98, also occurs.
bool has_usual_percentages(const Window& window) {
  std::vector<int> percentages;
  for (const Percentile& percentile : window.distribution_maxrgb) {
    if (percentile.percentage != 98) percentages.push_back(percentile.percentage);
  }
  return percentages == std::vector{1, 5, 10, 25, 50, 75, 90, 95, 99};
}

void judge_profile(const Metadata& metadata, Complaints& complaints) {
  const auto expect = [&](bool holds, const char* field, const char* complaint) {
    if (holds) return;
    complaints.push_back({Id("hdr10plus-profile"), field, phrase(field, " ", complaint)});
  };
  const Window& window = metadata.windows.front();
  const auto& curve = window.tone_mapping;
  expect(metadata.application_version > 0, "application_version", "is 0, not 1");
  expect(metadata.windows.size() == 1, "num_windows", "is more than 1");
  expect(!metadata.targeted_system_display_actual_peak_luminance,
         "targeted_system_display_actual_peak_luminance_flag", "is set");
  expect(!metadata.mastering_display_actual_peak_luminance,
         "mastering_display_actual_peak_luminance_flag", "is set");
  expect(has_usual_percentages(window), "distribution_maxrgb_percentages",
         "are not 1, 5, 10, 25, 50, 75, 90, 95 and 99");
  expect(window.fraction_bright_pixels == 0, "fraction_bright_pixels", "is not 0");
  expect(!window.color_saturation_weight, "color_saturation_mapping_flag", "is set");
  expect(!curve || curve->bezier_curve_anchors.size() <= 9, "num_bezier_curve_anchors",
         "is more than 9");
  expect(curve.has_value() == (metadata.targeted_system_display_maximum_luminance > 0),
         "targeted_system_display_maximum_luminance",
         curve ? "is 0, though there is a curve" : "is set, though there is no curve");
}

void judge_listing(const Listing& listing, metadata::Format, Complaints& complaints) {
  for (const Breach& breach : listing.breaches) {
    complaints.push_back({Id("hdr10plus-range"), std::string(breach.field), breach.text});
  }
}

void judge_message(const metadata::Message& message, const Exhibit& /*exhibit*/,
                   Complaints& complaints) {
  const auto& metadata = message.get<Metadata>();
  judge_profile(metadata, complaints);
  for (const Window& window : metadata.windows) {
    // A maxscl of 0 was not measured. On a flat picture, rounding can put the average just above.
    const int peak = std::ranges::max(window.maxscl);
    if (peak == 0 || window.average_maxrgb <= peak + 1 + peak / 100) continue;
    complaints.push_back({Id("hdr10plus-statistics"), "",
                          phrase("HDR10+ has average ", window.average_maxrgb, " (",
                                 nits_text(window.average_maxrgb / 10.0), "), but no maxscl above ",
                                 peak, " (", nits_text(peak / 10.0), ")")});
  }
}

std::string form(const metadata::Message& message) {
  const auto& metadata = message.get<Metadata>();
  std::string text = phrase("version ", metadata.application_version);
  if (metadata.windows.size() > 1) append(text, counted(metadata.windows.size(), "window"));
  append(text, metadata.windows.front().tone_mapping
                   ? "profile B, with a curve for " +
                         nits_text(metadata.targeted_system_display_maximum_luminance)
                   : "profile A, with statistics alone");
  return text;
}

// The minimum is the first percentile.
Light light(const metadata::Message& message, const Mastering&) {
  const auto& windows = message.get<Metadata>().windows;
  if (windows.empty()) return {};
  const Window& window = windows.front();
  Light light{.average = window.average_maxrgb / 10.0};
  int peak = std::ranges::max(window.maxscl);
  const bool has_peak = peak > 0;  // Some writers leave maxscl at 0.
  for (const auto [percentage, value] : window.distribution_maxrgb) {
    if (percentage <= 1 && !light.min) light.min = value / 10.0;
    if (percentage >= 99 && !has_peak) peak = value;
  }
  if (peak > 0 || window.average_maxrgb == 0) light.max = peak / 10.0;
  return light;
}

// In version 1, the entry for 10 per cent is a share of the pixels.
bool is_share(const Listing& listing, const ListedField& percentile) {
  const auto version = std::ranges::find(listing.fields, "application_version", &ListedField::name);
  const auto place = &percentile - listing.fields.data();
  return version->value == 1 && listing.fields[place - 1].value == 10;
}

std::optional<double> field_nits(const Listing& listing, const ListedField& field) {
  if (field.name == "targeted_system_display_maximum_luminance") return field.value;
  if (is_any(field, {"maxscl", "average_maxrgb"}) ||
      (field.name == "distribution_maxrgb_percentiles" && !is_share(listing, field))) {
    return static_cast<double>(field.value) / 10;
  }
  return std::nullopt;
}

}  // namespace

constinit const review::Examiner examiner{.rules = rules,
                                          .judge_listing = judge_listing,
                                          .judge_message = judge_message,
                                          .form = form,
                                          .light = light,
                                          .field_nits = field_nits,
                                          .scene_rank = 0};

}  // namespace hdrcast::hdr10plus
