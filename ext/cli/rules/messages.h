// The rules for what is inside a dynamic message.
#pragma once

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"
#include "core/review/examiner.h"

namespace hdrcast::rules {

class MessageRules {
 public:
  void add(const io::Track& track, const io::Picture& picture, Findings& findings);

 private:
  struct Verdict {
    review::Exhibit exhibit;
    review::Complaints complaints;
  };

  // Most messages repeat the one before.
  std::array<Verdict, metadata::all_formats.size()> latest_;
};

}  // namespace hdrcast::rules
