#include <algorithm>
#include <cmath>

#include "core/colour/transfer.h"
#include "core/formats/registry.h"
#include "core/formats/vivid/curve.h"
#include "core/formats/vivid/syntax.h"
#include "core/review/examiner.h"

namespace hdrcast::vivid {
namespace {

using namespace review;

// clang-format off
constexpr auto rules = std::to_array<Rule>({
  {"vivid-range", Severity::error, "T/UWA 005.2-1 table 4",
   "system_start_code is one that receivers know.",
   "Make new metadata with hdrcast generate."},
  {"vivid-reserved", Severity::advice, "T/UWA 005.2-1 tables 4 and 5",
   "Only version 1, start code 1 and the known codes of K1, K2 and K3 are used.",
   "Not all receivers know other values. Send version 1 with the known codes."},
  {"vivid-stuffing", Severity::advice, "T/UWA 005.2-1 table 2",
   "A 1 bit follows the last field.",
   "Nothing is needed: streams in use leave it out, and receivers do not look for it."},
  {"vivid-targets", Severity::advice, "T/UWA 005.2-1 table 4",
   "Two parameter sets are for different displays.",
   "Drop one set, or give it another target. 2080 marks the set for SDR."},
  {"vivid-curve", Severity::advice, "Public implementations",
   "Each tone curve is finite and does not fall, on its target display.",
   "Grade the scene again with hdrcast grade."},
});
// clang-format on
using Id = RuleIn<rules>;

constexpr double assumed_mastering_peak = 4000;

bool is_unusual(const ListedField& field) {
  if (field.name == "system_start_code") return field.value > 1 && field.value <= 7;
  if (field.name == "base_param_K3") return field.value != 1 && field.value != 2;
  return field.name.starts_with("base_param_K") && field.value > 1;
}

// The PQ signal at which the curve goes wrong, within the picture's range.
std::optional<double> flaw_in(const ToneCurve& curve, double content_peak) {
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

void judge_curve(const Metadata& metadata, int target, const Exhibit& exhibit,
                 Complaints& complaints) {
  const bool sdr = target == sdr_target;
  const Display display{.peak = sdr ? colour::sdr_peak : nits_of_code(target), .sdr = sdr};
  const double mastering_peak =
      exhibit.mastering ? exhibit.mastering->peak_nits() : assumed_mastering_peak;
  const auto curve = make_tone_curve(metadata, display, mastering_peak);
  const double peak = std::min(curve.content_peak, metadata.maximum_maxrgb_pq / 4095.0);
  if (const auto flaw = flaw_in(curve, peak)) {
    complaints.push_back(
        {Id("vivid-curve"), sdr ? "SDR" : "HDR",
         phrase("the curve for target ", code_text(target), " falls or has no value near ",
                nits_text(colour::nits_from_pq(*flaw)))});
  }
}

void judge_listing(const Listing& listing, metadata::Format, Complaints& complaints) {
  for (const Breach& breach : listing.breaches) {
    complaints.push_back({Id("vivid-range"), std::string(breach.field), breach.text});
  }
  for (const ListedField& field : listing.fields) {
    if (!is_unusual(field)) continue;
    complaints.push_back({Id("vivid-reserved"), std::string(field.name),
                          phrase(field.indexed_name, " is ", field.value)});
  }
  if (listing.whole && !listing.ends_with_one) {
    complaints.push_back({Id("vivid-stuffing"), "", "the message has no stuffing_bit of 1"});
  }
}

void judge_message(const metadata::Message& message, const Exhibit& exhibit,
                   Complaints& complaints) {
  if (message.kind.version > 1) {
    complaints.push_back(
        {Id("vivid-reserved"), "terminal_provide_oriented_code",
         phrase("version ", message.kind.version, " is carried, and its content is not checked")});
    return;
  }
  const auto& metadata = message.get<Metadata>();
  judge_order(metadata::Format::hdr_vivid, metadata.minimum_maxrgb_pq, metadata.average_maxrgb_pq,
              metadata.maximum_maxrgb_pq, complaints);
  std::optional<int> earlier_target;
  for (const ParameterSet& set : metadata.sets) {
    const int target = set.targeted_system_display_maximum_luminance_pq;
    if (target == earlier_target) {
      complaints.push_back({Id("vivid-targets"), "", "both sets are for " + code_text(target)});
    }
    earlier_target = target;
    judge_curve(metadata, target, exhibit, complaints);
  }
}

std::string form(const metadata::Message& message) {
  const auto& metadata = message.get<Metadata>();
  std::string targets;
  for (const ParameterSet& set : metadata.sets) {
    const int target = set.targeted_system_display_maximum_luminance_pq;
    append(targets, target == sdr_target ? "2080 (SDR)" : code_text(target), " and ");
  }
  return targets.empty() ? "statistics mode" : "curve mode, for " + targets;
}

Light light(const metadata::Message& message, const Mastering&) {
  const auto& metadata = message.get<Metadata>();
  return {nits_of_code(metadata.minimum_maxrgb_pq), nits_of_code(metadata.average_maxrgb_pq),
          nits_of_code(metadata.maximum_maxrgb_pq)};
}

std::optional<double> field_nits(const Listing&, const ListedField& field) {
  if (!is_any(field, {"minimum_maxrgb_pq", "average_maxrgb_pq", "maximum_maxrgb_pq",
                      "targeted_system_display_maximum_luminance_pq", "3Spline_TH_enable"}))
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
                                          .scene_rank = 1};

}  // namespace hdrcast::vivid
