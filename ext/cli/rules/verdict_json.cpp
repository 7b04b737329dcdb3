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
  json["first_time"] = survey::seconds_json(finding.first_time);
  return json;
}

Json json_of(const Verdict& verdict) {
  const std::size_t errors = verdict.findings.broken(Severity::error);
  Json json = survey::service_json(verdict.service);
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
  return json;
}

// With the keys of one service, so that a script that reads only those misses no fault.
Json sum_of(std::span<const Verdict> verdicts) {
  Json all = json_of(verdicts.front());
  const Json unnamed = survey::service_json({});
  for (const auto& [key, value] : unnamed.items()) all.erase(key);
  const auto add = [](Json& total, const Json& part) {
    if (part.is_null()) return;
    total = (total.is_null() ? 0 : total.get<std::uint64_t>()) + part.get<std::uint64_t>();
  };
  all["findings"] = Json::array();
  for (const Verdict& verdict : verdicts) {
    const Json one = json_of(verdict);
    all["services"].push_back(one);
    for (Json finding : one["findings"]) {
      finding.update(survey::service_json(verdict.service));
      all["findings"].push_back(finding);
    }
    if (&verdict == verdicts.data()) continue;
    for (const char* key : {"errors", "advice", "pictures", "pictures_compared"}) {
      add(all[key], one[key]);
    }
    for (const char* key : {"pictures", "lost_pictures"})
      add(all["damage"][key], one["damage"][key]);
    for (const char* key : {"spans", "outages"}) {
      for (const Json& item : one["damage"][key]) all["damage"][key].push_back(item);
    }
    Json& formats = all["formats"];
    for (const Json& format : one["formats"]) {
      if (std::count(formats.begin(), formats.end(), format) == 0) formats.push_back(format);
    }
  }
  all["passed"] = all["errors"] == 0;
  return all;
}

}  // namespace

std::string to_json(const std::string& location, std::span<const Verdict> verdicts, bool as_event) {
  Json json;
  if (as_event) json["event"] = "summary";
  json["input"] = location;
  json.update(verdicts.size() == 1 ? json_of(verdicts.front()) : sum_of(verdicts));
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
  json.update(survey::service_json(event.service));
  if (event.finding) {
    json.update(json_of(*event.finding));
    json["frame"] = or_null(event.finding->last_frame);
    json["stream_time"] = survey::seconds_json(event.finding->last_time);
  }
  json["detail"] = event.text;
  return survey::dumped(json, true);
}

}  // namespace hdrcast::rules
