#include "cli/rules/findings.h"

#include "core/review/examiner.h"

namespace hdrcast::rules {

const char* name_of(Severity severity) { return severity == Severity::error ? "error" : "advice"; }

// The formats' rules stand before those of static metadata.
const std::vector<const Rule*>& all_rules() {
  static const auto all = [] {
    std::vector<const Rule*> list;
    list.reserve(catalogue.size());
    for (const Rule& rule : catalogue) list.push_back(&rule);
    const auto own = review::message_rules();
    list.insert(std::ranges::find(list, RuleId("static-range").rule), own.begin(), own.end());
    return list;
  }();
  return all;
}

void Findings::add(RuleId rule, std::string_view subject, std::string_view detail,
                   std::optional<io::Place> place, std::uint64_t pictures) {
  if (place) {
    count(rule, subject, detail, place->frame, place->time, pictures);
  } else {
    count(rule, subject, detail, std::nullopt, std::nullopt, pictures);
  }
}

void Findings::add(const review::Complaints& complaints, io::Place place) {
  for (const auto& [rule, subject, detail] : complaints) {
    count(rule, subject, detail, place.frame, place.time, 1);
  }
}

void Findings::count(const Rule* rule, std::string_view subject, std::string_view detail,
                     std::optional<std::uint64_t> frame, std::optional<Duration> time,
                     std::uint64_t pictures) {
  if (std::ranges::count(ignored_, rule) > 0) return;
  auto found = std::ranges::find_if(findings_, [&](const Finding& finding) {
    return finding.rule == rule && finding.subject == subject;
  });
  if (found == findings_.end()) {
    found = findings_.insert(found, {.rule = rule,
                                     .subject = std::string(subject),
                                     .detail = std::string(detail),
                                     .first_frame = frame,
                                     .first_time = time});
  } else if (frame ? found->last_frame == frame : !time) {
    return;
  }
  found->count += pictures;
  found->last_frame = frame;
  found->last_time = time;
  if (on_finding) on_finding(*found, detail);
}

std::vector<Finding> Findings::list() const {
  std::vector<Finding> sorted = findings_;
  std::ranges::stable_sort(sorted, {}, [](const Finding& finding) {
    return std::pair(finding.rule->severity, std::ranges::find(all_rules(), finding.rule));
  });
  return sorted;
}

std::size_t Findings::broken(Severity severity) const {
  return std::ranges::count_if(all_rules(), [&](const Rule* rule) {
    return rule->severity == severity && std::ranges::count(findings_, rule, &Finding::rule) > 0;
  });
}

}  // namespace hdrcast::rules
