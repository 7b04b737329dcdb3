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
  } else if (finding.count > 1) {
    text = fmt::format("{} times, first: {}", finding.count, text);
  }
  return wrapped(std::string(indent) + "- ", text);
}

std::string damage_account(const survey::Summary& summary) {
  const std::string account = describe(summary.damage, summary.pictures);
  return account.empty() ? "" : wrapped(std::string(indent) + "- ", account);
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
      text += fix_of(*rule) + '\n';
    }
  }
  return text;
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
  for (const Rule* rule : all_rules()) survey::append(text, heading(*rule) + fix_of(*rule), "\n");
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
  text += ": " + event.text;
  if (finding.count > 1) {
    text +=
        fmt::format(" ({} {} so far)", finding.count, finding.last_frame ? "pictures" : "times");
  }
  return cli::printable(text + '\n');
}

}  // namespace hdrcast::rules
