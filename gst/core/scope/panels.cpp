#include "core/scope/panels.h"

#include <algorithm>
#include <cmath>

#include "core/base/table.h"
#include "core/drawing/words.h"

namespace hdrcast::scope {
namespace {

using analysis::Histogram;
using colour::pq_from_nits;
using drawing::Align;
using drawing::Box;
using drawing::Colour;
using drawing::Point;

void draw_state(Sheet& sheet, Status::State state) {
  using enum metadata::Standing::Status;
  const auto colour = value_for<Colour>(state, {{absent, ink::label},
                                                {own, ink::green},
                                                {persisting, ink::blue},
                                                {lapsed, ink::amber},
                                                {cancelled, ink::red}});
  std::string name = name_of(state);
  for (char& letter : name) letter += 'A' - 'a';
  const int width = sheet.small.width_of(name) + 2 * sheet.px(9);
  const int padding = sheet.px(6);
  const int baseline = sheet.title_baseline() - sheet.px(2);
  const Box chip{sheet.canvas.width() - sheet.margin() - width,
                 baseline - sheet.small.cap_height() - padding, width,
                 sheet.small.cap_height() + 2 * padding};
  sheet.canvas.fill_rounded(chip, sheet.px(5), colour.with_alpha(70));
  sheet.small.write(sheet.canvas, name, chip.left + sheet.px(9), baseline, colour);
}

std::string summary_of(const Histogram& histogram) {
  return "avg " + drawing::nits_text(drawing::as_read(histogram.mean_nits())) + " · max " +
         drawing::nits_text(drawing::as_read(colour::nits_from_pq(histogram.max()))) + " cd/m²";
}

double output_at(const Curve& curve, double nits) {
  const auto above = std::lower_bound(curve.points.begin() + 1, curve.points.end() - 1, nits,
                                      [](CurvePoint p, double in) { return p.in < in; });
  const CurvePoint below = *(above - 1);
  return std::lerp(below.out, above->out,
                   std::clamp((nits - below.in) / (above->in - below.in), 0.0, 1.0));
}

Point place_of(const Sheet& sheet, CurvePoint point) {
  return {sheet.x_of(pq_from_nits(point.in)), sheet.y_of(pq_from_nits(point.out))};
}

}  // namespace

void draw_status(Sheet& sheet, const Status& status) {
  sheet.begin(status.format ? drawing::title_of(*status.format) : "No dynamic metadata");
  draw_state(sheet, status.state);
  const int left = sheet.margin();
  const int right = sheet.canvas.width() - left;
  const int first = sheet.px(45);
  const int pitch = (sheet.canvas.height() - first - sheet.px(4)) / std::ssize(status.rows);
  int top = first;
  for (const auto& [label, value] : status.rows) {
    sheet.canvas.fill({left, top, right - left, sheet.px(1)}, ink::grid);
    const int baseline = top + (pitch + sheet.body.cap_height() + 1) / 2;
    sheet.body.write(sheet.canvas, label, left, baseline, ink::label);
    const int room = right - left - sheet.body.width_of(label) - sheet.px(10);
    drawing::Font& font = sheet.body.width_of(value) <= room ? sheet.body : sheet.small;
    font.write(sheet.canvas, value, right, baseline, ink::text, Align::right);
    top += pitch;
  }
}

void draw_curve(Sheet& sheet, const Curve& curve, std::string_view source, double display_peak,
                const review::Light& marks) {
  const std::string display =
      display_peak > colour::sdr_peak ? drawing::nits_text(display_peak) + " cd/m²" : "SDR";
  sheet.begin("Curve", std::string(source) + " to " + display);
  sheet.scale_across();
  sheet.scale_up();
  sheet.canvas.line({place_of(sheet, {0, 0}), place_of(sheet, {colour::pq_peak, colour::pq_peak})},
                    sheet.px(1), ink::faint);
  sheet.rule_at_y(sheet.y_of(pq_from_nits(display_peak)), ink::amber, true);
  drawing::Path path;
  for (const CurvePoint point : curve.points) path.push_back(place_of(sheet, point));
  sheet.canvas.line(path, sheet.px(5) / 2.0, ink::blue);
  for (const auto& mark : {marks.min, marks.average, marks.max}) {
    if (!mark) continue;
    sheet.canvas.line({place_of(sheet, {*mark, output_at(curve, *mark)})}, sheet.px(8), ink::text);
  }
}

void draw_waveform(Sheet& sheet, const Readings& readings, double display_peak, bool rebuilt) {
  sheet.begin(rebuilt ? "HDR waveform" : "Waveform", summary_of(readings.histogram));
  sheet.scale_up();
  const Box& chart = sheet.chart();
  // In cells of one line's thickness, so that the trace looks the same at any size.
  const int cell = sheet.px(1);
  const int levels = (chart.height - 1) / cell + 1;
  std::vector<std::uint16_t> hits(static_cast<std::size_t>(levels) * readings.columns);
  for (std::size_t start = 0; start < readings.codes.size(); start += readings.columns) {
    for (int x = 0; x < readings.columns; ++x) {
      const int height =
          (readings.codes[start + x] * (chart.height - 1) + Histogram::top_code / 2) /
          Histogram::top_code;
      ++hits[height / cell * readings.columns + x];
    }
  }
  // A single reading shows, and a tenth of a column is as bright as the trace gets.
  const int full = std::max<int>(std::ssize(readings.codes) / readings.columns / 10, 1);
  std::vector<std::uint8_t> glow{0};
  for (int count = 1; count <= full; ++count) {
    glow.push_back(std::lround(std::lerp(50, 255, std::sqrt(1.0 * count / full))));
  }
  std::vector<int> column_at(chart.width);
  for (int x = 0; x < chart.width; ++x) column_at[x] = x * readings.columns / chart.width;
  const double peak_y = sheet.y_of(pq_from_nits(display_peak));
  for (int height = 0; height < chart.height; ++height) {
    const int y = chart.bottom() - 1 - height;
    const Colour colour = y + 1 <= peak_y ? ink::amber : ink::green;
    const auto row = std::span(hits).subspan(height / cell * readings.columns);
    for (int x = 0; x < chart.width; ++x) {
      const int count = std::min<int>(row[column_at[x]], full);
      if (count > 0) sheet.canvas.plot(chart.left + x, y, colour.with_alpha(glow[count]));
    }
  }
  sheet.rule_at_y(sheet.y_of(pq_from_nits(colour::reference_white)), ink::label, true);
  sheet.rule_at_y(peak_y, ink::amber, true);
  sheet.caption("-- reference white 203", chart.left, Align::left);
  sheet.caption("-- display " + drawing::nits_text(display_peak), chart.right(), Align::right,
                ink::amber);
}

void draw_histogram(Sheet& sheet, const Readings& readings, double display_peak, bool rebuilt) {
  sheet.begin(rebuilt ? "HDR histogram" : "Histogram", summary_of(readings.histogram));
  sheet.scale_across();
  const Box& chart = sheet.chart();
  // The height is logarithmic, or the few pixels of highlights would not show.
  constexpr std::array shares{".01%", ".1%", "1%", "10%", "100%"};
  constexpr double decades = shares.size();
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double y = sheet.y_of((i + 1) / decades);
    sheet.rule_at_y(y, ink::grid);
    sheet.small.write(sheet.canvas, shares[i], chart.left - sheet.px(8),
                      static_cast<int>(y) + (sheet.small.cap_height() + 1) / 2, ink::label,
                      Align::right);
  }
  const int pitch = std::max(sheet.px(4), 3);
  std::vector<double> bars((chart.width - 1) / pitch + 1);
  const auto counts = readings.histogram.counts();
  for (std::size_t code = 0; code < counts.size(); ++code) {
    bars[static_cast<int>(sheet.x_of(Histogram::level_of(code)) - chart.left) / pitch] +=
        counts[code];
  }
  const double peak_x = sheet.x_of(pq_from_nits(display_peak));
  for (int i = 0; i < std::ssize(bars); ++i) {
    if (bars[i] == 0) continue;
    const double level = 1 + std::log10(bars[i] / readings.codes.size()) / decades;
    const int height = std::max<int>(std::lround(level * chart.height), sheet.px(2));
    const int x = chart.left + i * pitch;
    sheet.canvas.fill({x, chart.bottom() - height, pitch - std::max(pitch / 4, 1), height},
                      x > peak_x ? ink::amber : ink::green);
  }
  sheet.rule_at_x(sheet.x_of(pq_from_nits(colour::reference_white)), ink::label, true);
  sheet.rule_at_x(peak_x, ink::amber, true);
}

}  // namespace hdrcast::scope
