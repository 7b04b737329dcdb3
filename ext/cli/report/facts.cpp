// The parts of the page that are words: its headline figures, the summary and the findings.
#include <fmt/core.h>

#include <algorithm>

#include "cli/report/markup.h"
#include "cli/report/page.h"
#include "cli/survey/words.h"
#include "core/drawing/words.h"

namespace hdrcast::report {
namespace {

using metadata::Format;

std::string tile(std::string_view label, std::string_view value, std::string_view remark,
                 std::string_view kind = "") {
  return fmt::format(R"(<div class="tile {}"><span>{}</span><b>{}</b><span>{}</span></div>)", kind,
                     label, value, remark);
}

std::string fact(std::string_view label, std::string_view text) {
  return fmt::format("<dt>{}</dt><dd>{}</dd>", label, escaped(text));
}

template <class T>
std::string tracked_text(const survey::Tracked<T>& property, const auto& words) {
  if (!property.first) return "not stated";
  if (property.changes == 0) return words(*property.first);
  return fmt::format("{} ({}, the first at frame {})", words(*property.first),
                     count_text(property.changes, "change"), property.first_change);
}

std::string mastering_text(const Content& content) {
  if (content.mastering && !content.summary.mastering.first) {
    return survey::describe(*content.mastering) + ", as SL-HDR states";
  }
  return tracked_text(content.summary.mastering,
                      [](const auto& display) { return survey::describe(display); });
}

std::string peak_source(const Content& content) {
  if (content.measured_pictures == 0) return "as the metadata states";
  if (content.compared) return "as measured";
  return "of " + count_text(content.measured_pictures, "measured picture");
}

std::string peak_tile(const Content& content) {
  const auto peak = content.peak();
  if (!peak) return tile("Peak", "–", "not known");
  return tile("Peak", level_text(peak->nits) + " <small>cd/m²</small>",
              fmt::format(R"(<a href="#frame-{}">at {}</a>, {})", peak->place.frame,
                          clock_text(peak->place.time), peak_source(content)));
}

std::string length_tile(const survey::Summary& summary) {
  std::string remark = count_text(summary.pictures, "picture");
  if (const std::size_t outages = summary.damage.outages.size(); outages > 0) {
    remark +=
        fmt::format(R"(, <a class="alarm" href="#outages">{}</a>)", count_text(outages, "outage"));
  }
  return tile("Length", clock_text(summary.duration()), remark);
}

// It is green only if all has been judged, and nothing is amiss.
std::string findings_tile(const Content& content) {
  const std::size_t errors = content.findings.broken(rules::Severity::error);
  const std::size_t advice = content.findings.broken(rules::Severity::advice);
  std::string remark = advice > 0 ? count_text(advice, "piece") + " of advice" : "no advice";
  if (!content.compared) remark += "; pictures not judged";
  if (errors > 0) return tile("Findings", count_text(errors, "error"), remark, "error");
  const bool is_good = content.compared && content.summary.damage.outages.empty();
  const char* kind = is_good ? "good" : "";
  return tile("Findings", "No errors", remark, advice > 0 ? "advice" : kind);
}

std::string video_text(const codecs::VideoFormat& video) {
  if (video.width == 0) return "not stated";
  const int chroma = video.chroma_format;
  return fmt::format("{}×{}, {} bit, {}:{}:{}", video.width, video.height, video.bit_depth,
                     chroma / 100, chroma / 10 % 10, chroma % 10);
}

// Rounded down, so that 100 % means all.
std::string share_text(std::uint64_t part, std::uint64_t whole) {
  return fmt::format("{:g} %", static_cast<int>(1000.0 * part / whole) / 10.0);
}

std::string coverage_text(const survey::Summary& summary, Format format) {
  const survey::Coverage& coverage = summary.of(format);
  return fmt::format("In force on {} of the pictures; {} from frame {}, {}",
                     share_text(coverage.in_force, summary.pictures),
                     count_text(coverage.carried, "message"), coverage.first_frame,
                     count_text(coverage.changes, "change"));
}

std::string where_text(const rules::Finding& finding) {
  if (!finding.first_time) return "The whole stream";
  const std::string time = clock_text(*finding.first_time);
  if (!finding.first_frame) {
    if (finding.count == 1) return "Near " + time;
    return fmt::format("{}, first near {}", count_text(finding.count, "time"), time);
  }
  const std::string start =
      finding.count == 1 ? "At" : count_text(finding.count, "picture") + ", first at";
  return fmt::format("{} {} (frame {})", start, time, *finding.first_frame);
}

std::string judging_remark(const Content& content) {
  if (!content.compared) {
    return "The pictures were not judged against their metadata, since not all were decoded.";
  }
  if (content.compared == 0U) {
    return "No pixels were compared with the metadata: that takes PQ or HLG pictures with stated "
           "light levels.";
  }
  return fmt::format("The pixels of {} were compared with the metadata.",
                     count_text(*content.compared, "picture"));
}

std::string seconds_text(Duration time) {
  return time > Duration() ? fmt::format("{:.2f} s", survey::seconds_of(time)) : "–";
}

}  // namespace

std::string headline_figures(const Content& content) {
  const survey::Summary& summary = content.summary;
  std::string names;
  std::uint64_t covered = 0;
  for (const Format format : summary.formats()) {
    survey::append(names, drawing::title_of(format));
    covered = std::max(covered, summary.of(format).in_force);
  }
  return R"(<div class="tiles">)" +
         tile("Dynamic metadata", names.empty() ? "None" : names,
              names.empty() ? "on any picture"
                            : "on " + share_text(covered, summary.pictures) + " of the pictures") +
         length_tile(summary) + peak_tile(content) + findings_tile(content) + "</div>\n";
}

std::string summary_section(const Content& content) {
  const survey::Summary& summary = content.summary;
  const io::Track& track = content.track;
  const double seconds = std::max(summary.seconds_shown(), 1e-3);
  const auto describe = [](const auto& value) { return survey::describe(value); };
  std::string signalling;
  for (const std::string& detail : track.signalling.details) {
    survey::append(signalling, detail, "; ");
  }
  std::string facts =
      fact("Stream", fmt::format("{}, {}", name_of(track.codec), name_of(track.container))) +
      fact("Pictures",
           tracked_text(summary.video, video_text) +
               (track.turn == io::Turn() ? "" : "; shown turned, as the container asks")) +
      fact("Rate", fmt::format("{:.4g} pictures a second on average, {:.2f} Mb/s, {}",
                               summary.pictures / seconds, 8e-6 * summary.bytes / seconds,
                               count_text(summary.entry_points, "random access point"))) +
      fact("Colour", tracked_text(summary.colour, describe)) +
      fact("Mastering display", mastering_text(content)) +
      fact("Light level", tracked_text(summary.light_level, describe));
  for (const Format format : summary.formats()) {
    facts += fact(drawing::title_of(format), coverage_text(summary, format));
  }
  if (!signalling.empty()) facts += fact("Signalling", signalling);
  const std::string damage = survey::describe(summary.damage, summary.pictures);
  if (!damage.empty()) facts += fact("Damage", damage);
  return fmt::format(R"(<section id="summary"><h2>Summary</h2><dl class="card">{}</dl></section>)",
                     facts) +
         '\n';
}

std::string outages_section(const Content& content) {
  constexpr std::size_t most_listed = 500;
  const std::span outages = content.summary.damage.outages;
  if (outages.empty()) return {};
  std::string rows;
  for (const survey::Outage& outage : outages.first(std::min(outages.size(), most_listed))) {
    rows += fmt::format("<tr><th>{}</th><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                        clock_text(outage.start), seconds_text(outage.length()),
                        seconds_text(outage.missing), outage.frames, outage.first_frame);
  }
  return fmt::format(
      R"(<section id="outages"><h2>Outages</h2><details class="card error"{}><summary>{})"
      R"(</summary><div class="wide"><table><tr><th>Start</th><th>Length</th>)"
      "<th>Without pictures</th><th>Damaged pictures</th><th>First frame</th></tr>\n{}</table>"
      R"(</div><p class="quiet">An outage lasts from a loss until the picture is whole again. )"
      "The pixels of damaged pictures are neither measured nor judged.</p></details></section>\n",
      open_if_short(outages.size()), listed_text(most_listed, outages.size(), "outage"), rows);
}

std::string findings_section(const Content& content) {
  std::string list;
  for (const rules::Finding& finding : content.findings.list()) {
    const rules::Rule& rule = *finding.rule;
    list += fmt::format(
        R"(<li class="card {0}"><h3><span class="chip">{0}</span> <code>{1}</code> {2}</h3>)"
        "<dl>{3}{4}{5}{6}</dl></li>",
        rules::name_of(rule.severity), escaped(rule.id), escaped(finding.subject),
        fact("Found", finding.detail), fact("Where", where_text(finding)),
        fact("Rule", fmt::format("{} ({})", rule.demand, rule.clause)), fact("Fix", rule.fix));
  }
  return fmt::format(
      R"(<section id="findings"><h2>Findings</h2>{}<p class="quiet remark">{}</p></section>)"
      "\n",
      list.empty() ? R"(<p class="card">No rule was found broken.</p>)"
                   : R"(<ul class="findings">)" + list + "</ul>",
      judging_remark(content));
}

}  // namespace hdrcast::report
