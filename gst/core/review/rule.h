// What a good stream holds to. An id is never changed or used again once it is released.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace hdrcast::review {

enum class Severity : std::uint8_t {
  error,   // A standard is broken, and receivers may suffer.
  advice,  // It plays, but could be better.
};

struct Rule {
  std::string_view id;  // Stable.
  Severity severity;
  std::string_view clause;
  std::string_view demand;  // What holds in a good stream, as a sentence.
  std::string_view fix;     // Likewise, what to do about it.
};

// Code names a rule by its id, and one that is not in the list does not compile.
template <const auto& rules>
struct RuleIn {
  consteval RuleIn(const char* id)
      : rule(&rules.at(std::ranges::find(rules, id, &Rule::id) - rules.begin())) {}
  operator const Rule*() const { return rule; }

  const Rule* rule;
};

struct Complaint {
  const Rule* rule;
  std::string subject;
  std::string detail;
};

using Complaints = std::vector<Complaint>;

}  // namespace hdrcast::review
