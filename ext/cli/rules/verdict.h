// What check prints, for people and as JSON.
#pragma once

#include "cli/rules/findings.h"
#include "cli/survey/services.h"

namespace hdrcast::rules {

// On one service.
struct Verdict {
  const io::Service& service;
  const io::Track& track;
  const survey::Summary& summary;
  const Findings& findings;
  std::optional<std::uint64_t> compared_pixels;  // In pictures. Empty if that was not asked for.
};

std::string to_text(const std::string& location, std::span<const Verdict> verdicts);
// As the last of a live input's events, it is one line.
std::string to_json(const std::string& location, std::span<const Verdict> verdicts, bool as_event);

// Every rule.
std::string rules_as_text();
std::string rules_as_json();

// What happens while a live input is watched.
struct Event {
  enum class Kind : std::uint8_t { finding, silence, pictures };

  Kind kind = Kind::finding;
  std::string time;  // UTC, as in ISO 8601.
  std::string text;
  const Finding* finding = nullptr;
  io::Service service;
  bool is_among_others = false;
};

// Both are one line.
std::string to_text(const Event& event);
std::string to_json(const Event& event);

}  // namespace hdrcast::rules
