#include "cli/rules/coverage.h"

#include <fmt/core.h>

#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

using metadata::Format;
using survey::title_of;
using Status = metadata::Standing::Status;

// For a picture that relies on an earlier one's message.
void check_persisting(Format format, const io::Picture& picture, Findings& findings) {
  const auto report = [&](RuleId rule, const char* what) {
    findings.add(rule, name_of(format),
                 fmt::format("{} has no {} message of its own", what, title_of(format)),
                 picture.place());
  };
  if (definition_of(format).own_unit) return;  // Its examiner has the rule.
  if (format == Format::hdr_vivid) {
    report("vivid-every-picture", "the picture");
  } else if (!definition_of(format).states_persistence) {
    report("message-every-picture", "the picture");
  } else if (picture.unit.entry_point) {
    report("slhdr-at-random-access", "the random access point");
  }
}

}  // namespace

metadata::FormatSet sent_with(const io::Picture& picture) {
  metadata::FormatSet sent;
  for (const metadata::SeiMessage& message : picture.unit.sei) {
    if (const auto kind = message.kind()) sent.set(index_of(kind->format));
  }
  return sent;
}

void CoverageRules::add(const io::Picture& picture, Findings& findings) {
  const metadata::FormatSet sent = sent_with(picture);
  const metadata::FormatSet in_force = picture.metadata.formats();
  const int transfer = picture.metadata.colour.transfer;
  for (const Format format : metadata::all_formats) {
    const std::size_t index = index_of(format);
    if (required_[index] && !in_force[index]) {
      findings.add("format-required", name_of(format),
                   fmt::format("no {} is in force", title_of(format)), picture.place());
    }
    if (sent[index] && seen_.none() && first_transfer_ == transfer) {
      findings.add("metadata-starts-late", name_of(format),
                   fmt::format("{} begins at frame {}", title_of(format), picture.frame),
                   io::Place(), picture.frame);
    }
    if (!sent[index] && picture.metadata.standing(format).status == Status::persisting) {
      check_persisting(format, picture, findings);
    }
    follow_programme(format, picture, sent[index], findings);
    if (definition_of(format).states_persistence)
      follow_sequence(format, picture, sent[index], findings);
  }
  seen_ |= sent | in_force;
  if (!first_transfer_) first_transfer_ = transfer;
}

void CoverageRules::follow_programme(Format format, const io::Picture& picture, bool sent,
                                     Findings& findings) {
  std::optional<Programme>& programme = states_[index_of(format)].programme;
  const Programme now{picture.metadata.colour.transfer, picture.metadata.formats()};
  if (now.formats.test(index_of(format))) {
    programme = now;
  } else if (!programme || programme->transfer != now.transfer ||
             (now.formats & ~programme->formats).any() ||
             picture.metadata.standing(format).status == Status::cancelled) {
    programme.reset();
  } else if (!sent || picture.metadata.own().find(format)) {  // Else it is unreadable.
    findings.add(
        "picture-uncovered", name_of(format),
        fmt::format("the last {} message has lapsed, and no new one has come", title_of(format)),
        picture.place());
  }
}

void CoverageRules::follow_sequence(Format format, const io::Picture& picture, bool sent,
                                    Findings& findings) {
  std::optional<io::Place>& bare_idr = states_[index_of(format)].bare_idr;
  if (sent && bare_idr && !picture.unit.idr) {
    // A leading picture is shown before the IDR picture of its sequence, but comes after it.
    const bool leads = picture.unit.picture && picture.unit.picture->order < 0;
    if (!leads) {
      findings.add("slhdr-first-picture", name_of(format),
                   fmt::format("the sequence has no {} message until frame {}", title_of(format),
                               picture.frame),
                   bare_idr);
    }
  }
  if (sent) {
    bare_idr.reset();
  } else if (picture.unit.idr) {
    bare_idr = picture.place();
  }
}

void CoverageRules::finish(Findings& findings) const {
  if (!first_transfer_) {
    findings.add("no-pictures", "", "no picture was found", std::nullopt);
  } else if (seen_.none()) {
    findings.add("no-dynamic-metadata", "", "no picture has " + metadata::any_syntax_text(),
                 std::nullopt);
  }
}

}  // namespace hdrcast::rules
