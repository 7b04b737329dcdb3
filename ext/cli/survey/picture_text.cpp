#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"
#include "cli/survey/view.h"
#include "cli/survey/words.h"
#include "core/formats/vivid/syntax.h"

namespace hdrcast::survey {
namespace {

std::string value_text(const Listing& listing, const ListedField& field) {
  if (field.name.starts_with("itu_t_t35") || field.name.starts_with("terminal_provide") ||
      field.name == "user_identifier") {
    return fmt::format("{} (0x{:02X})", field.value, field.value);
  }
  const auto nits = nits_of(listing, field);
  if (!nits) return std::to_string(field.value);
  const bool marks_sdr = field.name.ends_with("luminance_pq") && field.value == vivid::sdr_target;
  return fmt::format("{} ({})", field.value, marks_sdr ? "SDR" : nits_text(*nits));
}

std::string field_rows(const Listing& listing) {
  std::size_t width = 0;
  for (const ListedField& field : listing.fields) {
    width = std::max(width, field.indexed_name.size());
  }
  std::string text;
  for (const ListedField& field : listing.fields) {
    text += fmt::format("  {:<{}}  {}\n", field.indexed_name, width, value_text(listing, field));
  }
  for (const Breach& breach : listing.breaches) text += wrapped("  ! ", breach.text);
  if (!listing.whole && !listing.fields.empty()) text += "  ! The rest cannot be read\n";
  return text;
}

std::string message_rows(const Detail& detail) {
  constexpr std::size_t bytes_on_a_line = 32;
  const bool own = detail.status == metadata::Standing::Status::own;
  std::string text = std::string("\n") + title_of(detail.kind.format);
  if (detail.kind.version > 1) text += fmt::format(" version {}", detail.kind.version);
  text += fmt::format(", {}, {}\n", own ? "its own" : "persisting from an earlier picture",
                      counted(detail.payload.size(), "byte"));
  text += field_rows(detail.listing);
  for (std::size_t at = 0; at < detail.payload.size(); at += bytes_on_a_line) {
    const ByteView rest = ByteView(detail.payload).subspan(at);
    text += fmt::format("  {:<9}{}\n", at == 0 ? "payload" : "",
                        to_hex(rest.first(std::min(rest.size(), bytes_on_a_line))));
  }
  return text;
}

}  // namespace

std::string to_text(const io::Picture& picture) {
  const metadata::PictureMetadata& metadata = picture.metadata;
  const std::string stamp = time_text(picture.pts);
  std::string text =
      fmt::format("Frame {} at {}{}{}\n", picture.frame, time_text(picture.time),
                  stamp == time_text(picture.time) ? "" : " (timestamp " + stamp + ')',
                  picture.unit.entry_point ? ", a random access point" : "");
  text += fmt::format("Number {} in decoding order, {} at offset {}\n", picture.sample,
                      counted(picture.size, "byte"), picture.offset);
  text += wrapped("Colour: ", describe(metadata.colour));
  for (const std::string& fault : picture.faults) text += wrapped("Damage: ", fault);
  if (metadata.mastering) {
    text += "\nMastering display\n" + field_rows(list_fields(*metadata.mastering));
  }
  if (metadata.light_level) {
    text += "\nContent light level\n" + field_rows(list_fields(*metadata.light_level));
  }
  const std::vector<Detail> details = details_of(picture);
  for (const Detail& detail : details) text += message_rows(detail);
  if (details.empty()) text += "\nNo dynamic metadata applies to this picture\n";
  return cli::printable(text);
}

}  // namespace hdrcast::survey
