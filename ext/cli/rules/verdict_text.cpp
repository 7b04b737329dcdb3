#include <fmt/core.h>

#include "cli/console.h"
#include "cli/rules/verdict.h"
#include "cli/survey/words.h"

namespace hdrcast::rules {
namespace {

using survey::counted;
using survey::wrapped;

constexpr std::string_view indent = "        ";

std::string heading(const Rule& rule) {
  return wrapped(fmt::format("{:<8}", name_of(rule.severity)),
                 fmt::format("{} ({})", rule.id, rule.clause));
}

std::string rule_and_fix(const Rule& rule) {
  return wrapped(std::string(indent) + "Rule: ", rule.demand) +
         wrapped(std::string(indent) + "Fix: ", rule.fix);
}

std::string item(std::string_view text) { return wrapped(std::string(indent) + "- ", text); }

std::string occurrence(const Finding& finding) {
  if (!finding.first_time) return item(finding.detail);
  const std::string time = survey::time_text(*finding.first_time);
  const bool is_lone = finding.count == 1;
  std::string where;
  if (finding.first_frame) {
    where = is_lone ? "Frame" : fmt::format("{} pictures, first at frame", finding.count);
    where += fmt::format(" {} ({})", *finding.first_frame, time);
  } else {
    where = (is_lone ? "Near " : fmt::format("{} times, first near ", finding.count)) + time;
  }
  return item(where + ": " + finding.detail);
}

std::string damage_account(const survey::Summary& summary) {
  std::string text;
  for (const std::string& line : describe(summary.damage.outages)) text += item(line);
  const std::string account = describe(summary.damage, summary.pictures);
  return account.empty() ? text : text + item(account);
}

std::string content_of(const Verdict& verdict) {
  const survey::Summary& summary = verdict.summary;
  if (summary.pictures == 0) {
    return verdict.service.reason.empty() ? "no pictures" : verdict.service.reason;
  }
  std::string titles;
  for (const metadata::Format format : summary.formats()) {
    survey::append(titles, survey::title_of(format));
  }
  return fmt::format("{} of {}{}", counted(summary.pictures, "picture"),
                     name_of(verdict.track.codec), titles.empty() ? "" : " with " + titles);
}

std::string findings_of(const Verdict& verdict) {
  std::string text;
  const std::vector<Finding> findings = verdict.findings.list();
  for (std::size_t index = 0; index < findings.size(); ++index) {
    const Rule* rule = findings[index].rule;
    if (index == 0 || findings[index - 1].rule != rule) text += heading(*rule);
    text += occurrence(findings[index]);
    if (rule->id == "stream-damage") text += damage_account(verdict.summary);
    if (index + 1 == findings.size() || findings[index + 1].rule != rule) {
      text += rule_and_fix(*rule) + '\n';
    }
  }
  const auto is_damage = [](const Finding& finding) { return finding.rule->id == "stream-damage"; };
  const auto& outages = verdict.summary.damage.outages;
  if (outages.empty() || std::ranges::any_of(findings, is_damage)) return text;
  // A gap in the times alone breaks no rule, but the viewer sees it.
  for (const std::string& line : describe(outages)) text += wrapped("note    ", line);
  return text + '\n';
}

std::string conclusion(std::span<const Verdict> verdicts) {
  std::size_t errors = 0;
  std::size_t advice = 0;
  std::optional<std::uint64_t> compared;
  std::string failed;
  for (const Verdict& verdict : verdicts) {
    const std::size_t own = verdict.findings.broken(Severity::error);
    if (own > 0 && verdicts.size() > 1) survey::append(failed, verdict.service.title(), "; ");
    errors += own;
    advice += verdict.findings.broken(Severity::advice);
    if (verdict.compared_pixels) compared = compared.value_or(0) + *verdict.compared_pixels;
  }
  std::string text = errors == 0 ? "Passed: no errors" : "Failed: " + counted(errors, "error");
  if (advice > 0) text += ", " + counted(advice, "piece") + " of advice";
  text += failed.empty() ? "." : ". At fault: " + failed + '.';
  if (compared == 0U) {
    text += " No pixels were compared: that takes PQ or HLG pictures with stated light levels.";
  } else if (compared) {
    text += " The pixels of " + counted(*compared, "picture") + " were compared.";
  }
  return wrapped("", text);
}

}  // namespace

std::string to_text(const std::string& location, std::span<const Verdict> verdicts) {
  std::string text;
  for (const Verdict& verdict : verdicts) {
    text += fmt::format("{}{}: {}\n\n{}", location,
                        verdicts.size() > 1 ? ", " + verdict.service.title() : "",
                        content_of(verdict), findings_of(verdict));
  }
  return cli::printable(text + conclusion(verdicts));
}

std::string rules_as_text() {
  std::string text;
  for (const Rule* rule : all_rules())
    survey::append(text, heading(*rule) + rule_and_fix(*rule), "\n");
  return text;
}

std::string to_text(const Event& event) {
  const std::string start =
      event.time + (event.is_among_others ? "  " + event.service.title() + ':' : "");
  if (!event.finding) return fmt::format("{}  {}\n", start, event.text);
  const Finding& finding = *event.finding;
  std::string text =
      fmt::format("{}  {:<6}  {}", start, name_of(finding.rule->severity), finding.rule->id);
  if (finding.last_frame) text += fmt::format(", frame {}", *finding.last_frame);
  if (finding.last_time) text += " (" + survey::time_text(*finding.last_time) + ')';
  text += ": " + event.text;
  if (finding.count > 1) {
    text +=
        fmt::format(" ({} {} so far)", finding.count, finding.last_frame ? "pictures" : "times");
  }
  return cli::printable(text + '\n');
}

}  // namespace hdrcast::rules
