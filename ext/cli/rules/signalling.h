// What the container says against what the video holds, both ways.
#pragma once

#include <map>

#include "cli/io/pictures.h"
#include "cli/rules/findings.h"

namespace hdrcast::rules {

// A box speaks for a whole file, and tables follow the video with a delay. So in a file, a claim is
// wrong if it never holds; on air, if it has not held for some seconds.
class SignallingRules {
 public:
  explicit SignallingRules(bool live) : live_(live) {}

  void add(const io::Track& track, const io::Picture& picture, Findings& findings);
  void finish(Findings& findings) const;

 private:
  struct Claim {
    RuleId rule;
    bool has_held = false;
    std::string complaint;
    io::Place first;
    std::uint64_t last_frame = 0;
    std::uint64_t pictures = 0;  // On which it has failed.
    Duration failing_for{};
  };

  // One picture's evidence.
  class Hearing;

  bool live_;
  std::map<std::pair<const Rule*, std::string>, Claim> claims_;  // By rule and subject.
};

}  // namespace hdrcast::rules
