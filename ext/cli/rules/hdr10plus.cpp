#include <fmt/core.h>

#include <algorithm>

#include "cli/rules/messages.h"
#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

namespace coded = hdr10plus;

// A tenth entry, for 98, also occurs.
bool has_usual_percentages(const coded::Window& window) {
  std::vector<int> percentages;
  for (const coded::Percentile& percentile : window.distribution_maxrgb) {
    if (percentile.percentage != 98) percentages.push_back(percentile.percentage);
  }
  return percentages == std::vector{1, 5, 10, 25, 50, 75, 90, 95, 99};
}

void judge_profile(const coded::Metadata& metadata, Complaints& complaints) {
  const auto expect = [&](bool holds, const char* field, const char* complaint) {
    if (holds) return;
    complaints.push_back({"hdr10plus-profile", field, fmt::format("{} {}", field, complaint)});
  };
  const coded::Window& window = metadata.windows.front();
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

}  // namespace

void judge_hdr10plus(const survey::Listing& listing, Complaints& complaints) {
  for (const survey::Breach& breach : listing.breaches) {
    complaints.push_back({"hdr10plus-range", std::string(breach.field), breach.text});
  }
}

void judge(const coded::Metadata& metadata, const Exhibit& /*exhibit*/, Complaints& complaints) {
  judge_profile(metadata, complaints);
  for (const coded::Window& window : metadata.windows) {
    // A maxscl of 0 was not measured. On a flat picture, rounding can put the average just above.
    const int peak = std::ranges::max(window.maxscl);
    if (peak == 0 || window.average_maxrgb <= peak + 1 + peak / 100) continue;
    complaints.push_back(
        {"hdr10plus-statistics", "",
         fmt::format("HDR10+ has average {} ({}), but no maxscl above {} ({})",
                     window.average_maxrgb, survey::nits_text(window.average_maxrgb / 10.0), peak,
                     survey::nits_text(peak / 10.0))});
  }
}

}  // namespace hdrcast::rules
