#include "cli/rules/colour.h"

#include <fmt/core.h>

#include "cli/rules/catalogue.h"
#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

using metadata::ColourCodes;
using metadata::Format;

bool fits(Format format, int transfer) {
  if (format == Format::sl_hdr1) return !is_hdr(transfer);
  if (format == Format::sl_hdr2) return transfer == ColourCodes::pq;
  return format == Format::sl_hdr3 ? transfer == ColourCodes::hlg : is_hdr(transfer);
}

void check_transfer(Format format, const io::Picture& picture, Findings& findings) {
  const int transfer = picture.metadata.colour.transfer;
  const auto report = [&](RuleId rule) {
    findings.add(rule, name_of(format),
                 fmt::format("{} is on a picture whose transfer is {}", survey::title_of(format),
                             survey::transfer_text(transfer)),
                 picture.frame);
  };
  if (!is_stated(transfer)) {
    report("colour-unstated");
  } else if (!fits(format, transfer)) {
    report("colour-transfer");
  } else if (transfer == ColourCodes::hlg &&
             (format == Format::st2094_10 || format == Format::hdr10plus)) {
    report("colour-hlg");
  }
}

void check_slhdr_primaries(const io::Picture& picture, Findings& findings) {
  const metadata::Standing standing = picture.metadata.standing(Format::sl_hdr1);
  if (!standing.in_force()) return;
  const auto& target = std::get<slhdr::Info>(standing.message->fields).target_picture;
  const int primaries = picture.metadata.colour.primaries;
  if (!target || !is_stated(primaries) || target->primaries == primaries) return;
  findings.add(
      "slhdr-primaries", "",
      fmt::format("target_picture_primaries is {}, but the stream's are {}",
                  survey::primaries_text(target->primaries), survey::primaries_text(primaries)),
      picture.frame);
}

void check_bt2100(const io::Picture& picture, Findings& findings) {
  constexpr int rgb_matrix = 0;
  constexpr int ictcp_matrix = 14;
  const ColourCodes& colour = picture.metadata.colour;
  const auto report = [&](const char* subject, const std::string& value) {
    findings.add(
        "bt2100-signal", subject,
        fmt::format("{} comes with {} {}", survey::transfer_text(colour.transfer), subject, value),
        picture.frame);
  };
  const int depth = picture.unit.format.bit_depth;
  if (depth > 0 && depth < 10) report("bit depth", std::to_string(depth));
  if (colour.primaries != bt2020_code)
    report("primaries", survey::primaries_text(colour.primaries));
  if (colour.matrix != bt2020_code && colour.matrix != rgb_matrix &&
      colour.matrix != ictcp_matrix) {
    report("matrix", survey::matrix_text(colour.matrix));
  }
}

}  // namespace

void check_colour(const io::Picture& picture, Findings& findings) {
  const metadata::FormatSet in_force = picture.metadata.formats();
  for (const Format format : metadata::all_formats) {
    if (in_force.test(index_of(format))) check_transfer(format, picture, findings);
  }
  check_slhdr_primaries(picture, findings);
  if (is_hdr(picture.metadata.colour.transfer)) check_bt2100(picture, findings);
}

}  // namespace hdrcast::rules
