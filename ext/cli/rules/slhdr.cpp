#include <fmt/core.h>

#include "cli/rules/messages.h"
#include "cli/survey/words.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::rules {
namespace {

// The standard lays these down for "bitstreams conforming to the present document".
bool binds_only_part_1(const survey::Breach& breach) {
  return breach.rule == syntax::Rule::legal &&
         (breach.field.starts_with("sl_hdr_spec_") || breach.field.starts_with("original_") ||
          breach.field.starts_with("sl_hdr_extension_") ||
          breach.field.starts_with("target_picture_m") || breach.field == "gamut_mapping_mode");
}

RuleId rule_for(const survey::Breach& breach) {
  const std::string_view field = breach.field;
  if (field.starts_with("src_mdcv_info") || field.starts_with("src_mdcv_max")) {
    return "slhdr-mastering";
  }
  if (field.ends_with("_present_flag") || field.ends_with("_mode") ||
      field == "sl_hdr_mode_value_minus1") {
    return "slhdr-reserved";
  }
  // A complaint about one pivot's value has its index.
  const bool is_about_list = !breach.text.substr(field.size()).starts_with('[');
  if (is_about_list && (field.ends_with("_x") || field.ends_with("_y")) &&
      !field.starts_with("src_mdcv")) {
    return "slhdr-pivots";
  }
  return "slhdr-range";
}

}  // namespace

void judge_slhdr(const survey::Listing& listing, metadata::Format part, Complaints& complaints) {
  for (const survey::Breach& breach : listing.breaches) {
    const bool is_version =
        breach.field.starts_with("sl_hdr_spec_") && breach.rule == syntax::Rule::legal;
    if (is_version || (part != metadata::Format::sl_hdr1 && binds_only_part_1(breach))) continue;
    complaints.push_back({rule_for(breach), std::string(breach.field), breach.text});
  }
}

void judge(const slhdr::Info& info, const Exhibit& exhibit, Complaints& complaints) {
  const int major = info.sl_hdr_spec_major_version_idc;
  const int minor = info.sl_hdr_spec_minor_version_idc;
  if (info.sl_hdr_mode_value_minus1 == 0 && (major != 1 || minor != 1)) {
    complaints.push_back({"slhdr-version", "", fmt::format("the version is {}.{}", major, minor)});
  }
  const int form = info.terminal_provider_oriented_code_message_idc;
  const codecs::SlHdrForm due = slhdr_form_of(exhibit.codec);
  if ((form == slhdr::avc_form) != (due == codecs::SlHdrForm::avc)) {
    complaints.push_back({"slhdr-form", "",
                          fmt::format("{} carries the {} form", name_of(exhibit.codec),
                                      form == slhdr::avc_form ? "AVC" : "HEVC")});
  }
  if (due == codecs::SlHdrForm::single_picture &&
      (info.sl_hdr_cancel_flag || info.sl_hdr_persistence_flag)) {
    const char* flag = info.sl_hdr_cancel_flag ? "sl_hdr_cancel_flag" : "sl_hdr_persistence_flag";
    complaints.push_back({"slhdr-persistence", flag, fmt::format("{} is 1", flag)});
  }
  if (!info.sl_hdr_cancel_flag && !info.src_mdcv && exhibit.mastering &&
      !slhdr::is_hdr(exhibit.mastering)) {
    complaints.push_back({"slhdr-mastering", "max_display_mastering_luminance",
                          "the message relies on a mastering display of only " +
                              survey::nits_text(exhibit.mastering->peak_nits())});
  }
}

}  // namespace hdrcast::rules
