#include "cli/report/page.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/report/charts.h"
#include "cli/report/markup.h"
#include "cli/survey/words.h"
#include "core/drawing/words.h"

namespace hdrcast::report {
namespace {

constexpr std::string_view style =
#include "report.css.inc"
    ;

constexpr std::size_t max_listed_scenes = 500;

std::string key(std::string_view kind, std::string_view label) {
  return fmt::format(R"(<span class="key {}">{}</span>)", kind, label);
}

std::string light_card(std::string_view title, const survey::Light& light, std::string_view charts,
                       std::string_view remark) {
  std::string keys;
  if (light.max) keys += key("max", "Maximum");
  if (light.average) keys += key("average", "Average");
  if (light.min) keys += key("min", "Minimum");
  return fmt::format(R"(<div class="card"><div class="head"><h3>{} <small>cd/m²</small></h3>)"
                     R"(<div>{}</div></div>{}<p class="quiet">{}</p></div>)",
                     title, keys, charts, remark);
}

std::string measuring_remark(const Content& content) {
  if (content.summary.of(metadata::Format::sl_hdr1).in_force > 0) {
    return " SL-HDR1 is rebuilt as it was mastered.";
  }
  const bool all_pq = std::ranges::all_of(
      content.stills, [](const Still& still) { return still.transfer == colour::Transfer::pq; });
  return all_pq ? "" : " HLG is taken on a display of 1000 cd/m², and SDR on one of 100.";
}

std::string measured_card(const Content& content) {
  const std::uint64_t pictures = content.summary.pictures;
  const std::string which =
      content.measured_pictures == pictures
          ? "every picture"
          : fmt::format("{} of the {} pictures", count_text(content.measured_pictures),
                        count_text(pictures));
  return light_card(
      "Measured", content.measured.light(),
      filmstrip(content) +
          light_chart(content, &Column::measured, "Measured luminance over time", true),
      fmt::format("The luminance of {}.{}{}", which,
                  content.summary.damage.outages.empty() ? "" : " Damaged ones are left out.",
                  measuring_remark(content)));
}

std::string stated_card(const Content& content) {
  survey::LightRange all;
  for (const Column& column : content.columns) all.add(column.stated.light());
  std::string names;
  for (const metadata::Format format : metadata::all_formats) {
    if (content.stating.test(index_of(format))) survey::append(names, drawing::title_of(format));
  }
  return light_card(
      "Stated by " + (names.empty() ? "the metadata" : names), all.light(),
      light_chart(content, &Column::stated, "Stated luminance over time", false) +
          coverage_chart(content),
      all.light().average
          ? "These are levels of each pixel's largest component, so they can lie "
            "above its luminance."
          : "SL-HDR has no statistics. These are what SDR black and white stand for.");
}

std::string luminance_section(const Content& content) {
  std::string cards;
  if (content.measured_pictures > 0) cards += measured_card(content);
  if (!content.summary.formats().empty()) cards += stated_card(content);
  std::string keys;
  if (cards.empty()) {
    cards = R"(<p class="card">No picture was measured, and no metadata states their light.</p>)";
  } else {
    keys = key("rule white", "Reference white " + level_text(colour::reference_white));
    if (content.mastering) {
      keys += key("rule mastered", "Mastering peak " + level_text(content.mastering->peak_nits()));
    }
    if (!content.summary.damage.outages.empty()) keys += key("outage", "Outage");
  }
  return fmt::format(R"(<section id="luminance"><div class="head"><h2>Luminance over time</h2>)"
                     "<div>{}</div></div>{}</section>\n",
                     keys, cards);
}

std::string level_cells(const survey::Light& light) {
  return fmt::format("<td>{}</td><td>{}</td><td>{}</td>", level_text(light.min),
                     level_text(light.average), level_text(light.max));
}

std::string still_card(const Still& still, const Content& content) {
  const std::string picture =
      still.thumbnail.empty()
          ? ""
          : fmt::format(R"(<img alt="Frame {} in SDR" src="{}">)", still.frame, still.thumbnail);
  std::string rows;
  if (still.measured.max) rows += "<tr><th>Measured</th>" + level_cells(still.measured) + "</tr>";
  if (still.stated.max) rows += "<tr><th>Stated</th>" + level_cells(still.stated) + "</tr>";
  if (!rows.empty()) {
    rows = "<table><tr><th>cd/m²</th><th>Min</th><th>Average</th><th>Max</th></tr>" + rows +
           "</table>";
  }
  const auto& fault = still.curves.back().curve.fault;
  if (fault) rows += R"(<p class="quiet">)" + escaped(*fault) + "</p>";
  const std::string scene =
      content.scenes.count > 1 && still.scene ? fmt::format("Scene {} · ", *still.scene + 1) : "";
  const auto peak = content.peak();
  std::string marks;
  if (peak && peak->place.frame == still.frame) marks += R"(<b class="chip max">Peak</b>)";
  if (content.summary.damage.outage_at(still.frame)) {
    marks += R"(<b class="chip error">Damaged</b>)";
  }
  return fmt::format(
      R"(<article class="card still" id="frame-{0}">{1}<div class="head"><h3>{2}</h3>)"
      R"(<span class="quiet">{3}frame {0}</span></div>{4}<p class="quiet">{5} curves</p>{6}</article>)"
      "\n",
      still.frame, picture + marks, clock_text(still.time), scene, rows,
      still.format ? drawing::title_of(*still.format)
                   : fmt::format("Static {}", drawing::title_of(still.transfer)),
      curve_chart(still));
}

std::string stills_section(const Content& content) {
  std::string cards;
  for (const Still& still : content.stills) cards += still_card(still, content);
  std::string keys;
  const std::vector<DisplayCurve>& curves = content.stills.at(0).curves;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const double peak = curves[i].peak;
    keys +=
        key(fmt::format("d{}", i), peak > colour::sdr_peak ? level_text(peak) + " cd/m²" : "SDR");
  }
  return fmt::format(
      R"(<section id="curves"><div class="head"><h2>Stills and curves</h2><div>{}</div></div>)"
      R"(<p class="quiet">Each curve takes the stream's grey (across) to a display's (up), in )"
      R"(cd/m². Thumbnails are as an SDR display shows them.</p><div class="stills">{}</div>)"
      "</section>\n",
      keys, cards);
}

std::string scene_row(const Content& content, std::size_t index) {
  const Scene& scene = content.scenes.list[index];
  const auto still = std::ranges::find(content.stills, std::optional(index), &Still::scene);
  std::string levels;
  if (content.scenes.are_from_pictures) levels += level_cells(scene.measured.light());
  if (content.stating.any()) {
    levels += fmt::format("<td>{}</td>", scene.format ? drawing::title_of(*scene.format) : "–") +
              level_cells(scene.light.light());
  }
  return fmt::format("<tr><th>{}</th><td>{}</td><td>{}</td><td>{}</td>{}</tr>\n",
                     still == content.stills.end()
                         ? std::to_string(index + 1)
                         : fmt::format(R"(<a href="#frame-{}">{}</a>)", still->frame, index + 1),
                     clock_text(scene.start), scene.first_frame, scene.frames, levels);
}

std::string scene_list(const Content& content) {
  const Scenes& scenes = content.scenes;
  std::string sources;
  std::string heads;
  if (scenes.are_from_pictures) {
    sources = "the pictures";
    heads = "<th>Measured min</th><th>Average</th><th>Max</th>";
  }
  if (content.stating.any()) {
    survey::append(sources, "the metadata", " and ");
    heads += "<th>Format</th><th>Stated min</th><th>Average</th><th>Max</th>";
  }
  if (sources.empty()) {
    return R"(<p class="card">Unless every picture is decoded, scenes are found in the dynamic )"
           "metadata, and this stream has none.</p>";
  }
  const std::size_t listed = std::min(scenes.list.size(), max_listed_scenes);
  std::string rows;
  for (std::size_t i = 0; i < listed; ++i) rows += scene_row(content, i);
  return fmt::format(
      R"(<details class="card"{}><summary>{}, going by {}{}. Levels are in cd/m².)"
      R"(</summary><div class="wide"><table><tr><th>Scene</th><th>Start</th><th>First frame</th>)"
      "<th>Pictures</th>{}</tr>\n{}</table></div></details>",
      open_if_short(listed), listed_text(listed, scenes.count, "scene"), sources,
      scenes.are_from_pictures ? "" : " alone", heads, rows);
}

}  // namespace

std::string page_of(const Content& content) {
  std::string notes;
  for (const std::string& note : content.notes) {
    notes += R"(<p class="card note">)" + escaped(note) + "</p>\n";
  }
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src {0}; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{1} · HDR report</title>
<style>{2}</style></head>
<body><header><p class="quiet">HDR report</p><h1>{1}</h1>
<nav><a href="#luminance">Luminance</a><a href="#summary">Summary</a><a href="#findings">Findings</a><a href="#curves">Stills and curves</a><a href="#scenes">Scenes</a></nav></header>
<main>{3}{4}{5}{6}{7}{8}<section id="scenes"><h2>Scenes</h2>{9}</section></main>
<footer class="quiet">Made by hdrcast {10}. Frames are counted from 0, in display order.</footer></body></html>
)",
      hash_source(style), escaped(content.name), style, headline_figures(content), notes,
      luminance_section(content) + outages_section(content), summary_section(content),
      findings_section(content), stills_section(content), scene_list(content), HDRCAST_VERSION);
}

}  // namespace hdrcast::report
