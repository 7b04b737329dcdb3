#include "cli/rules/messages.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

review::Complaints complaints_about(metadata::Format format, const review::Exhibit& exhibit) {
  review::Complaints complaints;
  const review::Examiner& examiner = review::examiner_of(format);
  examiner.judge_listing(review::list_fields(exhibit.payload, exhibit.mastering), format,
                         complaints);
  try {
    examiner.judge_message(*metadata::read_message(exhibit.payload, exhibit.mastering), exhibit,
                           complaints);
  } catch (const syntax::Error& error) {
    complaints.push_back({RuleId("message-unreadable"), name_of(format), error.what()});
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
        picture.place());
  }
}

}  // namespace

void MessageRules::add(const io::Track& track, const io::Picture& picture, Findings& findings) {
  const codecs::VideoFormat& video = picture.unit.format;
  for (const metadata::SeiMessage& message : picture.unit.sei) {
    const auto kind = message.kind();
    if (!kind || message.missing > 0) continue;
    review::Exhibit exhibit{message.payload,
                            name_of(track.codec),
                            message_form_of(track.codec),
                            video.width > 0 ? video.width : track.width,
                            video.height > 0 ? video.height : track.height,
                            picture.metadata.mastering};
    Verdict& verdict = latest_[index_of(kind->format)];
    if (verdict.exhibit != exhibit) {
      verdict.complaints = complaints_about(kind->format, exhibit);
      verdict.exhibit = std::move(exhibit);
    }
    findings.add(verdict.complaints, picture.place());
  }
  check_conflicts(picture, findings);
}

}  // namespace hdrcast::rules
