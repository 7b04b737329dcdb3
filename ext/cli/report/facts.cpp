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
  if (content.measured_pictures == content.summary.pictures) return "as measured";
  return "of " + count_text(content.measured_pictures, "measured picture");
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
  if (!finding.first_frame) return "The whole stream";
  if (finding.count == 1) return fmt::format("Frame {}", *finding.first_frame);
  return fmt::format("{}, from frame {}", count_text(finding.count, "picture"),
                     *finding.first_frame);
}

}  // namespace

std::string headline_figures(const Content& content) {
  const survey::Summary& summary = content.summary;
  std::string names;
  std::uint64_t covered = 0;
  survey::LightRange stated;
  for (const Format format : summary.formats()) {
    survey::append(names, drawing::title_of(format));
    covered = std::max(covered, summary.of(format).in_force);
    stated.add(summary.of(format).light.light());
  }
  const bool measured = content.measured_pictures > 0;
  const auto peak = (measured ? content.measured : stated).light().max;
  const char* verdict = content.advice > 0 ? "advice" : "good";
  return R"(<div class="tiles">)" +
         tile("Dynamic metadata", names.empty() ? "None" : names,
              names.empty() ? "on any picture"
                            : "on " + share_text(covered, summary.pictures) + " of the pictures") +
         tile("Length", clock_text(summary.duration), count_text(summary.pictures, "picture")) +
         tile("Peak", peak ? level_text(peak) + " <small>cd/m²</small>" : "–",
              peak ? peak_source(content) : "not known") +
         tile("Findings", content.errors > 0 ? count_text(content.errors, "error") : "No errors",
              content.advice > 0 ? count_text(content.advice, "piece") + " of advice" : "no advice",
              content.errors > 0 ? "error" : verdict) +
         "</div>\n";
}

std::string summary_section(const Content& content) {
  const survey::Summary& summary = content.summary;
  const io::Track& track = content.track;
  const double seconds = std::max(std::chrono::duration<double>(summary.duration).count(), 1e-3);
  const auto describe = [](const auto& value) { return survey::describe(value); };
  std::string signalling;
  for (const std::string& detail : track.signalling.details) {
    survey::append(signalling, detail, "; ");
  }
  std::string facts =
      fact("Stream", fmt::format("{}, {}", name_of(track.codec), name_of(track.container))) +
      fact("Pictures", tracked_text(summary.video, video_text)) +
      fact("Rate", fmt::format("{:.4g} Hz, {:.2f} Mb/s, {}", summary.pictures / seconds,
                               8e-6 * summary.bytes / seconds,
                               count_text(summary.entry_points, "entry point"))) +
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

std::string findings_section(const Content& content) {
  std::string list;
  for (const rules::Finding& finding : content.findings) {
    const rules::Rule& rule = *finding.rule;
    list += fmt::format(
        R"(<li class="card {0}"><h3><span class="chip">{0}</span> <code>{1}</code> {2}</h3>)"
        R"(<p>{3}</p><p class="quiet">{4} · {5}</p><p class="quiet">{6} {7}</p></li>)",
        rules::name_of(rule.severity), escaped(rule.id), escaped(finding.subject),
        escaped(finding.detail), where_text(finding), escaped(rule.clause), escaped(rule.demand),
        escaped(rule.fix));
  }
  return fmt::format(R"(<section id="findings"><h2>Findings</h2>{}</section>)",
                     list.empty() ? R"(<p class="card">The stream breaks none of the rules that )"
                                    "<code>hdrcast check</code> tests without decoding.</p>"
                                  : R"(<ul class="findings">)" + list + "</ul>") +
         '\n';
}

}  // namespace hdrcast::report
