#include "cli/rules/checker.h"

#include "cli/rules/colour.h"
#include "cli/rules/coverage.h"
#include "cli/rules/damage.h"
#include "cli/rules/messages.h"
#include "cli/rules/signalling.h"
#include "cli/rules/statics.h"

namespace hdrcast::rules {

struct Checker::Parts {
  CoverageRules coverage;
  SignallingRules signalling;
  MessageRules messages;
  StaticRules statics;
};

Checker::Checker(const Expectations& expectations)
    : parts_(std::make_unique<Parts>(CoverageRules(expectations.required),
                                     SignallingRules(expectations.live))) {}

Checker::~Checker() = default;

void Checker::add(const io::Track& track, const io::Picture& picture) {
  check_faults(picture.faults, picture.place(), findings_);
  // Real streams of H.266 go without.
  const bool needs_delimiter = has_nal_units(track.codec) && track.codec != codecs::Id::h266;
  if (track.container == io::Container::transport_stream && needs_delimiter &&
      picture.unit.layout.delimiter_end == 0 && picture.faults.empty()) {
    findings_.add("delimiter-missing", "", "the access unit has no delimiter", picture.place());
  }
  check_colour(picture, findings_);
  parts_->coverage.add(picture, findings_);
  parts_->messages.add(track, picture, findings_);
  parts_->statics.add(track, picture, findings_);
  parts_->signalling.add(track, picture, findings_);
}

void Checker::finish(const io::Track& /*track*/, std::span<const std::string> loose_faults) {
  check_faults(loose_faults, std::nullopt, findings_);
  parts_->coverage.finish(findings_);
  parts_->signalling.finish(findings_);
}

}  // namespace hdrcast::rules
