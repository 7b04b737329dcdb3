#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/rules/messages.h"
#include "cli/survey/light.h"
#include "cli/survey/words.h"
#include "core/colour/transfer.h"
#include "core/formats/vivid/curve.h"

namespace hdrcast::rules {
namespace {

constexpr double assumed_mastering_peak = 4000;

bool is_unusual(const survey::ListedField& field) {
  if (field.name == "system_start_code") return field.value > 1 && field.value <= 7;
  if (field.name == "base_param_K3") return field.value != 1 && field.value != 2;
  return field.name.starts_with("base_param_K") && field.value > 1;
}

// The PQ signal at which the curve goes wrong, within the picture's range.
std::optional<double> flaw_in(const vivid::ToneCurve& curve, double content_peak) {
  constexpr int steps = 64;
  constexpr double visible_fall = 0.01;
  double highest = 0;
  for (int step = 1; step <= steps; ++step) {
    const double x = content_peak * step / steps;
    const double y = curve(x);
    if (!std::isfinite(y) || y < highest - visible_fall) return x;
    highest = std::max(highest, std::min(y, 1.0));
  }
  return std::nullopt;
}

void judge_curve(const vivid::Metadata& metadata, int target, const Exhibit& exhibit,
                 Complaints& complaints) {
  const bool sdr = target == vivid::sdr_target;
  const vivid::Display display{.peak = sdr ? colour::sdr_peak : survey::nits_of_code(target),
                               .sdr = sdr};
  const double mastering_peak =
      exhibit.mastering ? exhibit.mastering->peak_nits() : assumed_mastering_peak;
  const auto curve = vivid::make_tone_curve(metadata, display, mastering_peak);
  const double peak = std::min(curve.content_peak, metadata.maximum_maxrgb_pq / 4095.0);
  if (const auto flaw = flaw_in(curve, peak)) {
    complaints.push_back(
        {"vivid-curve", sdr ? "SDR" : "HDR",
         fmt::format("the curve for target {} falls or has no value near {}",
                     survey::code_text(target), survey::nits_text(colour::nits_from_pq(*flaw)))});
  }
}

}  // namespace

void judge_vivid(const survey::Listing& listing, Complaints& complaints) {
  for (const survey::Breach& breach : listing.breaches) {
    complaints.push_back({"vivid-range", std::string(breach.field), breach.text});
  }
  for (const survey::ListedField& field : listing.fields) {
    if (!is_unusual(field)) continue;
    complaints.push_back({"vivid-reserved", std::string(field.name),
                          fmt::format("{} is {}", field.indexed_name, field.value)});
  }
  if (listing.whole && !listing.ends_with_one) {
    complaints.push_back({"vivid-stuffing", "", "the message has no stuffing_bit of 1"});
  }
}

void judge(const vivid::Metadata& metadata, const Exhibit& exhibit, Complaints& complaints) {
  judge_order(metadata::Format::hdr_vivid, metadata.minimum_maxrgb_pq, metadata.average_maxrgb_pq,
              metadata.maximum_maxrgb_pq, complaints);
  std::optional<int> earlier_target;
  for (const vivid::ParameterSet& set : metadata.sets) {
    const int target = set.targeted_system_display_maximum_luminance_pq;
    if (target == earlier_target) {
      complaints.push_back({"vivid-targets", "", "both sets are for " + survey::code_text(target)});
    }
    earlier_target = target;
    judge_curve(metadata, target, exhibit, complaints);
  }
}

}  // namespace hdrcast::rules
