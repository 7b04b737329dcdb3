#include "cli/rules/colour.h"

#include <fmt/core.h>

#include "cli/survey/words.h"
#include "core/review/examiner.h"

namespace hdrcast::rules {
namespace {

using metadata::ColourCodes;
using metadata::Format;

bool fits(Format format, int transfer) {
  using enum colour::Transfer;
  const colour::Transfer kind = transfer == ColourCodes::hlg ? hlg : pq;
  return std::ranges::count(definition_of(format).transfers, is_hdr(transfer) ? kind : sdr) > 0;
}

void check_transfer(Format format, const io::Picture& picture, Findings& findings) {
  const int transfer = picture.metadata.colour.transfer;
  const auto report = [&](RuleId rule) {
    findings.add(rule, name_of(format),
                 fmt::format("{} is on a picture whose transfer is {}", survey::title_of(format),
                             survey::transfer_text(transfer)),
                 picture.place());
  };
  if (!is_stated(transfer)) {
    if (!picture.metadata.essential()) report("colour-unstated");
  } else if (!fits(format, transfer)) {
    const bool is_pq_on_hlg = transfer == ColourCodes::hlg && definition_of(format).implies_pq;
    report(is_pq_on_hlg ? RuleId("colour-hlg") : RuleId("colour-transfer"));
  }
}

void check_bt2100(const io::Picture& picture, Findings& findings) {
  constexpr int rgb_matrix = 0;
  constexpr int ictcp_matrix = 14;
  const ColourCodes& colour = picture.metadata.colour;
  const auto report = [&](const char* subject, const std::string& value) {
    findings.add(
        "bt2100-signal", subject,
        fmt::format("{} comes with {} {}", survey::transfer_text(colour.transfer), subject, value),
        picture.place());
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
  review::Complaints complaints;
  const metadata::FormatSet in_force = picture.metadata.formats();
  for (const Format format : metadata::all_formats) {
    if (in_force.test(index_of(format))) check_transfer(format, picture, findings);
    if (const auto judge = review::examiner_of(format).judge_picture)
      judge(picture.metadata, format, complaints);
  }
  findings.add(complaints, picture.place());
  if (is_hdr(picture.metadata.colour.transfer)) check_bt2100(picture, findings);
}

}  // namespace hdrcast::rules
