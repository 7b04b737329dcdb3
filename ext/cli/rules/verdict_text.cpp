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
                 fmt::format("{} ({})", rule.id, rule.clause)) +
         wrapped(indent, rule.demand);
}

std::string fix_of(const Rule& rule) { return wrapped(std::string(indent) + "Fix: ", rule.fix); }

std::string occurrence(const Finding& finding) {
  std::string text = finding.detail;
  if (finding.first_frame) {
    text = finding.count == 1 ? fmt::format("Frame {}: {}", *finding.first_frame, text)
                              : fmt::format("{} pictures, first at frame {}: {}", finding.count,
                                            *finding.first_frame, text);
  }
  return wrapped(std::string(indent) + "- ", text);
}

std::string damage_account(const survey::Summary& summary) {
  const std::string account = describe(summary.damage, summary.pictures);
  return account.empty() ? "" : wrapped(std::string(indent) + "- ", account);
}

std::string content_of(const Verdict& verdict) {
  const survey::Summary& summary = verdict.summary;
  if (summary.pictures == 0) return "no pictures";
  std::string titles;
  for (const metadata::Format format : summary.formats()) {
    survey::append(titles, survey::title_of(format));
  }
  return fmt::format("{} of {}{}", counted(summary.pictures, "picture"),
                     name_of(verdict.track.codec), titles.empty() ? "" : " with " + titles);
}

std::string conclusion(const Verdict& verdict) {
  const std::size_t errors = verdict.findings.broken(Severity::error);
  const std::size_t advice = verdict.findings.broken(Severity::advice);
  std::string text = errors == 0 ? "Passed: no errors" : "Failed: " + counted(errors, "error");
  if (advice > 0) text += ", " + counted(advice, "piece") + " of advice";
  text += '.';
  if (verdict.compared_pixels == 0U) {
    text += " No pixels were compared: that takes PQ or HLG pictures with stated light levels.";
  } else if (verdict.compared_pixels) {
    text += " The pixels of " + counted(*verdict.compared_pixels, "picture") + " were compared.";
  }
  return wrapped("", text);
}

}  // namespace

std::string to_text(const Verdict& verdict) {
  std::string text = fmt::format("{}: {}\n\n", verdict.location, content_of(verdict));
  const std::vector<Finding> findings = verdict.findings.list();
  for (std::size_t index = 0; index < findings.size(); ++index) {
    const Rule* rule = findings[index].rule;
    if (index == 0 || findings[index - 1].rule != rule) text += heading(*rule);
    text += occurrence(findings[index]);
    if (rule->id == "stream-damage") text += damage_account(verdict.summary);
    if (index + 1 == findings.size() || findings[index + 1].rule != rule) {
      text += fix_of(*rule) + '\n';
    }
  }
  return cli::printable(text + conclusion(verdict));
}

std::string rules_as_text() {
  std::string text;
  for (const Rule* rule : all_rules()) survey::append(text, heading(*rule) + fix_of(*rule), "\n");
  return text;
}

std::string to_text(const Event& event) {
  if (!event.finding) return fmt::format("{}  {}\n", event.time, event.text);
  const Finding& finding = *event.finding;
  std::string text =
      fmt::format("{}  {:<6}  {}", event.time, name_of(finding.rule->severity), finding.rule->id);
  if (finding.last_frame) text += fmt::format(", frame {}", *finding.last_frame);
  text += ": " + event.text;
  if (finding.count > 1) text += fmt::format(" ({} pictures so far)", finding.count);
  return cli::printable(text + '\n');
}

}  // namespace hdrcast::rules
