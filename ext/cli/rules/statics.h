// The rules for the mastering display, the content light level and the alternative transfer.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"
#include "codecs/static_follower.h"

namespace hdrcast::rules {

class StaticRules {
 public:
  void add(const io::Track& track, const io::Picture& picture, Findings& findings);

 private:
  codecs::SequenceMetadata last_sent_;  // In the pictures themselves.
  metadata::StaticMetadata declared_;   // In the codec's configuration record.
  std::optional<metadata::StaticMetadata> judged_;
  std::uint64_t repeats_ = 0;  // The IDR pictures that had any.
  std::pair<metadata::ColourCodes, codecs::VideoFormat> signal_;
};

}  // namespace hdrcast::rules
