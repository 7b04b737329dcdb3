#include "cli/report/charts.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/report/markup.h"
#include "core/drawing/words.h"

namespace hdrcast::report {
namespace {

// Paths are drawn in a square of this side, which is then stretched.
constexpr double side = 1000;
// More marks would hide the chart.
constexpr std::size_t max_marked_scenes = 100;

double x_of(double nits) { return side * colour::pq_from_nits(nits); }
double y_of(double nits) { return side - x_of(nits); }

std::string stretched(std::string_view paths) {
  return fmt::format(R"(<svg viewBox="0 0 {0} {0}" preserveAspectRatio="none">{1}</svg>)", side,
                     paths);
}

std::string path(std::string_view kind, std::string_view steps) {
  return steps.empty() ? "" : fmt::format(R"(<path class="{}" d="{}"/>)", kind, steps);
}

std::string figure(std::string_view kind, std::string_view label, std::string_view parts) {
  return fmt::format(R"(<div class="chart {}"><svg role="img" aria-label="{}">{}</svg></div>)",
                     kind, label, parts);
}

std::string mark_across(double share, std::string_view label, std::string_view kind = "") {
  return fmt::format(R"(<line x1="{0:.2f}%" x2="{0:.2f}%" y2="100%"/>)"
                     R"(<text class="x {2}" x="{0:.2f}%" y="100%" dy="16">{1}</text>)",
                     100 * share, label, kind);
}

std::string luminance_up() {
  std::string marks;
  for (const auto [nits, label] : drawing::luminance_ticks) {
    marks += fmt::format(R"(<line x2="100%" y1="{0:.2f}%" y2="{0:.2f}%"/>)"
                         R"(<text class="y" x="-7" y="{0:.2f}%" dy="4">{1}</text>)",
                         100 * y_of(nits) / side, label);
  }
  return marks;
}

std::string level_rule(double nits, std::string_view kind) {
  return path(fmt::format("rule {}", kind), fmt::format("M0 {:.1f}H{}", y_of(nits), side));
}

std::string level_rules(const Content& content) {
  return level_rule(colour::reference_white, "white") +
         (content.mastering ? level_rule(content.mastering->peak_nits(), "mastered") : "");
}

// Every other label is left out on a narrow page.
std::string time_across(Duration duration) {
  constexpr std::array steps{0.1, 0.2, 0.5,  1.,   2.,   5.,   10.,  15.,
                             30., 60., 120., 300., 600., 900., 1800.};
  constexpr double most = 8;
  const double seconds = std::chrono::duration<double>(duration).count();
  if (seconds <= 0) return {};
  const auto* fitting = std::ranges::lower_bound(steps, seconds / most);
  const double step = fitting != steps.end() ? *fitting : 3600 * std::ceil(seconds / most / 3600);
  std::string marks;
  for (int i = 0; i * step <= seconds; ++i) {
    const auto time = std::chrono::round<Duration>(std::chrono::duration<double>(i * step));
    marks +=
        mark_across(i * step / seconds, clock_text(time, step < 1 ? 1 : 0), i % 2 ? "odd" : "");
  }
  return marks;
}

std::string scene_marks(const Content& content) {
  std::string steps;
  if (content.scenes.count > max_marked_scenes) return {};
  for (const Scene& scene : content.scenes.list) {
    if (scene.first_frame == 0) continue;
    steps += fmt::format("M{:.1f} 0V{}", side * content.share_of(scene.start), side);
  }
  return path("cut", steps);
}

// Each has an outline, so that the shortest can be seen.
std::string outage_marks(const Content& content) {
  std::string steps;
  double covered = -1;
  for (const survey::Outage& outage : content.summary.damage.outages) {
    const double right = side * content.share_of(outage.end);
    if (right < covered + 0.5) continue;
    covered = right;
    steps +=
        fmt::format("M{:.1f} 0V{}H{:.1f}V0Z", side * content.share_of(outage.start), side, right);
  }
  return path("outage", steps);
}

// A link to its still.
std::string peak_mark(const Content& content, const Peak& peak) {
  return fmt::format(R"(<a href="#frame-{}"><title>Peak: {} cd/m² at {}</title>)"
                     R"(<circle class="max" cx="{:.2f}%" cy="{:.2f}%" r="4.5"/></a>)",
                     peak.place.frame, level_text(peak.nits), clock_text(peak.place.time),
                     100 * content.share_of(peak.place.time), 100 * y_of(peak.nits) / side);
}

struct Trace {
  std::string line;
  std::string area;  // Between the line and black.
};

Trace trace(const Content& content, survey::LightRange Column::* series,
            std::optional<double> survey::Light::* level, bool joins_gaps) {
  Trace result;
  std::string run;
  const auto end_run = [&] {
    if (run.empty()) return;
    run.front() = 'M';
    result.line += run;
    result.area += fmt::format("{}V{}H{}Z", run, side, run.substr(1, run.find(' ') - 1));
    run.clear();
  };
  const double width = side / content.columns.size();
  for (std::size_t i = 0; i < content.columns.size(); ++i) {
    const Column& column = content.columns[i];
    if (const auto nits = (column.*series).light().*level) {
      run += fmt::format("L{:.1f} {:.0f}H{:.1f}", i * width, y_of(*nits), (i + 1) * width);
    } else if (column.in_outage || (column.pictures > 0 && !joins_gaps)) {
      end_run();
    }
  }
  end_run();
  return result;
}

}  // namespace

std::string light_chart(const Content& content, survey::LightRange Column::* series,
                        std::string_view label, bool joins_gaps) {
  const Trace max = trace(content, series, &survey::Light::max, joins_gaps);
  const Trace average = trace(content, series, &survey::Light::average, joins_gaps);
  const Trace min = trace(content, series, &survey::Light::min, joins_gaps);
  const auto peak = content.peak();
  const bool has_peak = peak && (series == &Column::measured) == content.measured_peak.has_value();
  return figure("light", label,
                time_across(content.summary.duration()) + luminance_up() +
                    stretched(path("area max", max.area) + path("area average", average.area) +
                              outage_marks(content) + scene_marks(content) + level_rules(content) +
                              path("line min", min.line) + path("line average", average.line) +
                              path("line max", max.line)) +
                    (has_peak ? peak_mark(content, *peak) : ""));
}

std::string filmstrip(const Content& content) {
  constexpr double width = 12;  // In percent.
  std::string images;
  double free_from = 0;
  for (const Still& still : content.stills) {
    const double middle = 100 * content.share_of(still.time);
    const double left = std::clamp(middle - width / 2, 0.0, 100 - width);
    if (still.thumbnail.empty() || left < free_from) continue;
    free_from = left + width;
    images += fmt::format(R"(<a href="#frame-{0}" aria-label="Frame {0}">)"
                          R"(<image x="{1:.2f}%" width="{2}%" height="100%" href="{3}"/></a>)",
                          still.frame, left, width, still.thumbnail);
  }
  return images.empty() ? "" : R"(<div class="chart strip"><svg>)" + images + "</svg></div>";
}

std::string coverage_chart(const Content& content) {
  std::string bars;
  for (const metadata::Format format : content.summary.formats()) {
    std::string steps = fmt::format("M0 {}", side);
    double height = 0;
    for (std::size_t i = 0; i < content.columns.size(); ++i) {
      const Column& column = content.columns[i];
      if (column.pictures == 0 && !column.in_outage) continue;  // The picture before stays.
      const double now =
          side * column.in_force[index_of(format)] / std::max<std::uint64_t>(column.pictures, 1);
      if (std::exchange(height, now) == now) continue;
      steps += fmt::format("H{:.1f}V{:.0f}", side * i / content.columns.size(), side - now);
    }
    const std::string label = fmt::format("{} in force", drawing::title_of(format));
    bars += fmt::format(R"(<p class="bar-label">{}</p>)", label) +
            figure("bar", label,
                   stretched(path("held", fmt::format("{0}H{1}V{1}Z", steps, side)) +
                             outage_marks(content)));
  }
  return bars;
}

std::string curve_chart(const Still& still) {
  std::string marks = luminance_up();
  for (const auto [nits, label] : drawing::luminance_ticks) {
    marks += mark_across(colour::pq_from_nits(nits), label);
  }
  std::string paths = path("cut", fmt::format("M0 {0}L{0} 0", side));
  for (std::size_t i = still.curves.size(); i-- > 0;) {
    std::string steps;
    for (const auto [in, out] : still.curves[i].curve.points) {
      steps += fmt::format("{}{:.0f} {:.0f}", steps.empty() ? 'M' : ' ', x_of(in), y_of(out));
    }
    paths += path(fmt::format("line d{}", i), steps);
  }
  return figure("curve", fmt::format("The curves at frame {}", still.frame),
                marks + stretched(paths));
}

}  // namespace hdrcast::report
