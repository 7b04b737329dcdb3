#include "cli/rules/verdict.h"
#include "cli/survey/json.h"
#include "core/base/table.h"

namespace hdrcast::rules {
namespace {

using survey::Json;
using survey::or_null;

Json json_of(const Rule& rule) {
  return {{"rule", rule.id},
          {"severity", name_of(rule.severity)},
          {"clause", rule.clause},
          {"demand", rule.demand},
          {"fix", rule.fix}};
}

Json json_of(const Finding& finding) {
  Json json = json_of(*finding.rule);
  json["subject"] = finding.subject;
  json["detail"] = finding.detail;
  json["count"] = finding.count;
  json["first_frame"] = or_null(finding.first_frame);
  return json;
}

}  // namespace

std::string to_json(const Verdict& verdict, bool as_event) {
  const std::size_t errors = verdict.findings.broken(Severity::error);
  Json json;
  if (as_event) json["event"] = "summary";
  json["input"] = verdict.location;
  json["passed"] = errors == 0;
  json["errors"] = errors;
  json["advice"] = verdict.findings.broken(Severity::advice);
  json["pictures"] = verdict.summary.pictures;
  json["pictures_compared"] = or_null(verdict.compared_pixels);
  json["damage"] = survey::damage_json(verdict.summary.damage);
  json["formats"] = Json::array();
  for (const auto format : verdict.summary.formats()) json["formats"].push_back(name_of(format));
  json["findings"] = Json::array();
  for (const Finding& finding : verdict.findings.list()) {
    json["findings"].push_back(json_of(finding));
  }
  return survey::dumped(json, as_event);
}

std::string rules_as_json() {
  Json list = Json::array();
  for (const Rule* rule : all_rules()) list.push_back(json_of(*rule));
  return survey::dumped(list);
}

std::string to_json(const Event& event) {
  using enum Event::Kind;
  const auto* kind = value_for<const char*>(
      event.kind, {{finding, "finding"}, {silence, "silence"}, {pictures, "pictures"}});
  Json json{{"event", kind}, {"time", event.time}};
  if (event.finding) {
    json.update(json_of(*event.finding));
    json["frame"] = or_null(event.finding->last_frame);
  }
  json["detail"] = event.text;
  return survey::dumped(json, true);
}

}  // namespace hdrcast::rules
