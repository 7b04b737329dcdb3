#include <cmath>

#include "core/formats/registry.h"
#include "core/formats/slhdr/luminance.h"
#include "core/formats/slhdr/syntax.h"
#include "core/formats/slhdr/tables.h"
#include "core/review/examiner.h"

namespace hdrcast::slhdr {
namespace {

using namespace review;

// clang-format off
constexpr auto rules = std::to_array<Rule>({
  {"slhdr-range", Severity::error, "TS 103 433-1 A.2.2.4, A.2.2.5, B",
   "Each field is in its range.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"slhdr-reserved", Severity::error, "TS 103 433-1 A.2.2.4, A.2.2.5",
   "No reserved mode, extension or original picture information is sent.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"slhdr-pivots", Severity::error, "TS 103 433-1 6.3.5 to 6.3.8",
   "Pivots rise, and a fine-tuning curve starts at black.",
   "Correct the field with hdrcast extract, an editor and hdrcast inject."},
  {"slhdr-mastering", Severity::error, "TS 103 433-1 A.2.2.4, A.3",
   "The message or the sequence gives a mastering display of 125 cd/m² or more.",
   "Send src_mdcv in the message, as slhdr-pre does."},
  {"slhdr-form", Severity::error, "TS 103 433-1 A.2.2.4, B, J to L",
   "The message has the AVC form in H.264, and the HEVC form elsewhere.",
   "hdrcast extract and hdrcast inject convert it to the codec's form."},
  {"slhdr-version", Severity::advice, "TS 103 433-1 A.2.2.4",
   "SL-HDR1 states version 1.1.",
   "Services on air send 0.0, which is read as 1.1. Update the encoder when you can."},
  {"slhdr-primaries", Severity::advice, "TS 103 433-1 A.2.3.4.2",
   "SL-HDR1's target picture has the stream's primaries.",
   "Set the encoder's colour description to that of the SDR picture."},
  {"slhdr-persistence", Severity::advice, "TS 103 433-1 K.2, L.2",
   "With VP9 or AV1, a message neither persists nor cancels.",
   "Give each picture its own message, with sl_hdr_persistence_flag 0."},
});
// clang-format on
using Id = RuleIn<rules>;

Id rule_for(const Breach& breach) {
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

void judge_listing(const Listing& listing, metadata::Format /*part*/, Complaints& complaints) {
  for (const Breach& breach : listing.breaches) {
    const bool is_version =
        breach.field.starts_with("sl_hdr_spec_") && breach.rule == syntax::Rule::legal;
    if (is_version) continue;
    complaints.push_back({rule_for(breach), std::string(breach.field), breach.text});
  }
}

void judge_message(const metadata::Message& message, const Exhibit& exhibit,
                   Complaints& complaints) {
  const auto& info = message.get<Info>();
  const int major = info.sl_hdr_spec_major_version_idc;
  const int minor = info.sl_hdr_spec_minor_version_idc;
  if (info.sl_hdr_mode_value_minus1 == 0 && (major != 1 || minor != 1)) {
    complaints.push_back({Id("slhdr-version"), "", phrase("the version is ", major, ".", minor)});
  }
  const int form = info.terminal_provider_oriented_code_message_idc;
  const metadata::Form due = exhibit.form;
  if ((form == avc_form) != (due == metadata::Form::avc)) {
    complaints.push_back(
        {Id("slhdr-form"), "",
         phrase(exhibit.codec, " carries the ", form == avc_form ? "AVC" : "HEVC", " form")});
  }
  if (due == metadata::Form::single_picture &&
      (info.sl_hdr_cancel_flag || info.sl_hdr_persistence_flag)) {
    const char* flag = info.sl_hdr_cancel_flag ? "sl_hdr_cancel_flag" : "sl_hdr_persistence_flag";
    complaints.push_back({Id("slhdr-persistence"), flag, phrase(flag, " is 1")});
  }
  if (!info.sl_hdr_cancel_flag && !info.src_mdcv && exhibit.mastering &&
      !is_hdr(exhibit.mastering)) {
    complaints.push_back({Id("slhdr-mastering"), "max_display_mastering_luminance",
                          "the message relies on a mastering display of only " +
                              nits_text(exhibit.mastering->peak_nits())});
  }
}

std::string form(const metadata::Message& message) {
  const auto& info = message.get<Info>();
  if (info.sl_hdr_cancel_flag) return "a cancellation";
  std::string text = phrase(
      "version ", info.sl_hdr_spec_major_version_idc, ".", info.sl_hdr_spec_minor_version_idc, ", ",
      info.sl_hdr_payload_mode == table_mode ? "table" : "parameter", " mode");
  if (info.sl_hdr_persistence_flag || info.sl_hdr_repetition_period > 0) append(text, "persistent");
  if (info.gamut_mapping_mode != 0) {
    append(text, phrase("gamut mapping mode ", info.gamut_mapping_mode));
  }
  if (const auto display = mastering_display(info, {})) {
    append(text, "mastered for " + describe(*display), "; ");
  }
  return text;
}

void judge_picture(const metadata::PictureMetadata& picture, metadata::Format part,
                   Complaints& complaints) {
  const metadata::Standing standing = picture.standing(part);
  if (part != metadata::Format::sl_hdr1 || !standing.in_force()) return;
  const auto& target = standing.message->get<Info>().target_picture;
  const int primaries = picture.colour.primaries;
  if (!target || primaries == metadata::ColourCodes::unspecified || target->primaries == primaries)
    return;
  complaints.push_back({Id("slhdr-primaries"), "",
                        phrase("target_picture_primaries is ", primaries_text(target->primaries),
                               ", but the stream's are ", primaries_text(primaries))});
}

// The HDR luminance that an SDR luma from 0 to 1 stands for. Empty if the message does not say.
std::optional<double> nits_at(const Info& info, const Mastering& mastering, double luma) {
  const auto display = mastering_display(info, mastering);
  if (!display || !is_hdr(display)) return std::nullopt;
  const double peak = rounded_peak(display->peak_nits());
  double light = 0;
  if (info.sl_hdr_payload_mode == parameter_mode) {
    const double sdr =
        PerceptualScale(colour::sdr_peak).from_light(std::pow(luma, colour::bt1886_gamma));
    const double hdr = LuminanceMapping(info.parameters, peak).up(sdr);
    light = PerceptualScale(peak).to_light(std::max(hdr, 0.0));
  } else if (info.sl_hdr_mode_value_minus1 == 0) {
    const plan::Reconstruction tables = make_reconstruction(info, peak, peak);
    const auto index = std::lround(luma * (plan::Reconstruction::table_size - 1));
    light = std::pow(tables.lut_map_y[index], tables.gamma);
  } else {
    return std::nullopt;
  }
  if (std::isnan(light)) return std::nullopt;
  return peak * std::clamp(light, 0.0, 1.0);
}

Light light(const metadata::Message& message, const Mastering& mastering) {
  const Info& info = message.get<Info>();
  if (info.sl_hdr_cancel_flag) return {};
  return {.min = nits_at(info, mastering, 0), .max = nits_at(info, mastering, 1)};
}

std::optional<double> middle(const metadata::Message& message, const Mastering& mastering) {
  return nits_at(message.get<Info>(), mastering, 0.5);
}

std::optional<double> field_nits(const Listing&, const ListedField& field) {
  if (is_any(field, {"original_picture_max_luminance", "target_picture_max_luminance",
                     "src_mdcv_max_mastering_luminance"}))
    return field.value;
  if (is_any(field, {"original_picture_min_luminance", "target_picture_min_luminance",
                     "src_mdcv_min_mastering_luminance"})) {
    return static_cast<double>(field.value) / metadata::MasteringDisplay::units_per_nit;
  }
  return std::nullopt;
}

}  // namespace

constinit const review::Examiner examiner{.rules = rules,
                                          .judge_listing = judge_listing,
                                          .judge_message = judge_message,
                                          .judge_picture = judge_picture,
                                          .form = form,
                                          .light = light,
                                          .middle = middle,
                                          .field_nits = field_nits,
                                          .scene_rank = 3};

}  // namespace hdrcast::slhdr
