#include "core/review/examiner.h"

#include "core/formats/registry.h"

namespace hdrcast::review {
namespace {

constexpr Rule statistics_order{"statistics-order", Severity::error,
                                "TS 103 572 4.3; T/UWA 005.2-1 table 4",
                                "The minimum, the average and the maximum are in that order.",
                                "Make new metadata with hdrcast generate."};

}  // namespace

const Examiner& examiner_of(metadata::Format format) {
  return *formats::hook<&formats::Row::examiner>(format);
}

std::vector<const Rule*> message_rules() {
  std::vector<const Rule*> list{&statistics_order};
  for (const metadata::Format format : metadata::one_of_each_syntax()) {
    for (const Rule& rule : examiner_of(format).rules) list.push_back(&rule);
  }
  return list;
}

void judge_order(metadata::Format format, int min, int average, int max, Complaints& complaints) {
  if (min <= average && average <= max) return;
  complaints.push_back({&statistics_order, name_of(format),
                        phrase(title_of(format), " has minimum ", code_text(min), ", average ",
                               code_text(average), " and maximum ", code_text(max))});
}

std::string form_of(const metadata::Message& message) {
  if (!message.fields.has_value()) return "a later version, which is carried but not read";
  return examiner_of(message.kind.format).form(message);
}

Light light_of(const metadata::Message& message, const Mastering& mastering) {
  if (!message.fields.has_value()) return {};
  return examiner_of(message.kind.format).light(message, mastering);
}

std::optional<double> nits_of(const Listing& listing, const ListedField& field) {
  if (listing.format) return examiner_of(*listing.format).field_nits(listing, field);
  if (field.name.ends_with("_light_level")) return field.value;
  if (!field.name.ends_with("_display_mastering_luminance")) return std::nullopt;
  return static_cast<double>(field.value) / metadata::MasteringDisplay::units_per_nit;
}

}  // namespace hdrcast::review
