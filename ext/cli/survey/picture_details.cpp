#include <algorithm>

#include "cli/survey/view.h"

namespace hdrcast::survey {
namespace {

using Names = std::initializer_list<std::string_view>;

// In version 1 of HDR10+, the entry for 10 per cent is a share of the pixels.
bool is_share(const Listing& listing, const ListedField& percentile) {
  const auto version = std::ranges::find(listing.fields, "application_version", &ListedField::name);
  const auto place = &percentile - listing.fields.data();
  return version->value == 1 && listing.fields[place - 1].value == 10;
}

}  // namespace

std::optional<double> nits_of(const Listing& listing, const ListedField& field) {
  const auto is_any = [&](Names names) { return std::ranges::count(names, field.name) > 0; };
  const auto value = static_cast<double>(field.value);
  if (is_any({"minimum_maxrgb_pq", "average_maxrgb_pq", "maximum_maxrgb_pq",
              "targeted_system_display_maximum_luminance_pq", "3Spline_TH_enable", "min_PQ",
              "avg_PQ", "max_PQ", "target_max_PQ", "TF_PQ_mean"})) {
    return nits_of_code(static_cast<int>(field.value));
  }
  if (is_any({"maxscl", "average_maxrgb"}) ||
      (field.name == "distribution_maxrgb_percentiles" && !is_share(listing, field))) {
    return value / 10;
  }
  if (is_any({"targeted_system_display_maximum_luminance", "original_picture_max_luminance",
              "target_picture_max_luminance", "src_mdcv_max_mastering_luminance",
              "max_content_light_level", "max_pic_average_light_level"})) {
    return value;
  }
  if (is_any({"original_picture_min_luminance", "target_picture_min_luminance",
              "src_mdcv_min_mastering_luminance", "max_display_mastering_luminance",
              "min_display_mastering_luminance"})) {
    return value / metadata::MasteringDisplay::units_per_nit;
  }
  return std::nullopt;
}

std::vector<Detail> details_of(const io::Picture& picture) {
  using Status = metadata::Standing::Status;
  const metadata::PictureMetadata& metadata = picture.metadata;
  std::vector<Detail> details;
  for (const metadata::SeiMessage& sent : picture.unit.sei) {
    const auto kind = sent.kind();
    if (!kind) continue;
    const metadata::MessagePtr read = metadata.own().find(kind->format);
    const bool is_read = read && read->payload == sent.payload;
    details.push_back({*kind, Status::own, sent.payload,
                       list_fields(sent.payload, metadata.mastering),
                       is_read ? light_of(*read, metadata.mastering) : Light{}});
  }
  for (const metadata::Format format : metadata::all_formats) {
    const metadata::Standing standing = metadata.standing(format);
    if (standing.status != Status::persisting) continue;
    const metadata::Message& message = *standing.message;
    details.push_back({message.kind, standing.status, message.payload,
                       list_fields(message.payload, metadata.mastering),
                       light_of(metadata, format)});
  }
  return details;
}

}  // namespace hdrcast::survey
