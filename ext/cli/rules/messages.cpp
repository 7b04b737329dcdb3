#include "cli/rules/messages.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

using metadata::Format;

// For the versions of HDR Vivid that are only carried.
void judge(std::monostate, const Exhibit& exhibit, Complaints& complaints) {
  const int version = metadata::recognise(exhibit.payload).value().version;
  complaints.push_back(
      {"vivid-reserved", "terminal_provide_oriented_code",
       fmt::format("version {} is carried, and its content is not checked", version)});
}

Complaints complaints_about(Format format, const Exhibit& exhibit) {
  Complaints complaints;
  const survey::Listing listing = survey::list_fields(exhibit.payload, exhibit.mastering);
  switch (format) {
    case Format::sl_hdr1:
    case Format::sl_hdr2:
    case Format::sl_hdr3:
      judge_slhdr(listing, format, complaints);
      break;
    case Format::hdr_vivid:
      judge_vivid(listing, complaints);
      break;
    case Format::st2094_10:
      judge_st2094_10(listing, complaints);
      break;
    case Format::hdr10plus:
      judge_hdr10plus(listing, complaints);
      break;
  }
  try {
    const auto message = metadata::read_message(exhibit.payload, exhibit.mastering);
    std::visit([&](const auto& fields) { judge(fields, exhibit, complaints); }, message->fields);
  } catch (const syntax::Error& error) {
    complaints.push_back({"message-unreadable", name_of(format), error.what()});
  }
  return complaints;
}

void check_conflicts(const io::Picture& picture, Findings& findings) {
  const auto messages = picture.unit.carried_sei();
  for (const metadata::SeiMessage& message : messages) {
    const auto kind = message.kind();
    if (!kind || *std::ranges::find(messages, kind, &metadata::SeiMessage::kind) == message)
      continue;
    findings.add(
        "message-conflict", name_of(kind->format),
        fmt::format("the picture has {} messages that differ", survey::title_of(kind->format)),
        picture.frame);
  }
}

}  // namespace

void judge_order(Format format, int min, int average, int max, Complaints& complaints) {
  if (min <= average && average <= max) return;
  complaints.push_back(
      {"statistics-order", name_of(format),
       fmt::format("{} has minimum {}, average {} and maximum {}", survey::title_of(format),
                   survey::code_text(min), survey::code_text(average), survey::code_text(max))});
}

void MessageRules::add(const io::Track& track, const io::Picture& picture, Findings& findings) {
  const codecs::VideoFormat& video = picture.unit.format;
  for (const metadata::SeiMessage& message : picture.unit.sei) {
    const auto kind = message.kind();
    if (!kind || message.missing > 0) continue;
    Exhibit exhibit{message.payload, track.codec, video.width > 0 ? video.width : track.width,
                    video.height > 0 ? video.height : track.height, picture.metadata.mastering};
    Verdict& verdict = latest_[index_of(kind->format)];
    if (verdict.exhibit != exhibit) {
      verdict.complaints = complaints_about(kind->format, exhibit);
      verdict.exhibit = std::move(exhibit);
    }
    for (const auto& [rule, subject, detail] : verdict.complaints) {
      findings.add(rule, subject, detail, picture.frame);
    }
  }
  check_conflicts(picture, findings);
}

}  // namespace hdrcast::rules
