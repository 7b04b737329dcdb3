#include "core/scope/scope.h"

#include "core/drawing/words.h"

namespace hdrcast::scope {
namespace {

// The probe's grid. It has a column for each of the waveform's, at 1080 lines.
constexpr int probe_columns = 360;
constexpr int probe_rows = 180;

}  // namespace

void Scope::follow(const metadata::PictureMetadata& picture, const colour::Signal& signal,
                   Duration elapsed, const Settings& settings, adapt::PictureSize size) {
  if (signal != signal_ || settings != settings_) stage_.reset();
  signal_ = signal;
  settings_ = settings;
  const adapt::Choice& choice = adapter_.follow(picture, {signal.transfer, signal.primaries, size},
                                                elapsed, {.preference = settings.preference});
  if (adapter_.begins_programme()) follower_ = {};
  if (choice.fault) faults_.push_back(*choice.fault);
  status_ = follower_.follow(picture, elapsed, choice, signal);
}

bool Scope::rebuilds() const { return adapter_.choice().format() == metadata::Format::sl_hdr1; }

Scope::Stage Scope::make_stage(int width, int height) const {
  std::vector<Panel> panels;
  if (settings_.show_status) panels.push_back({Kind::status});
  if (settings_.show_curve) panels.push_back({Kind::curve});
  if (settings_.show_waveform) panels.push_back({Kind::waveform});
  if (settings_.show_histogram) panels.push_back({Kind::histogram});
  const auto [scale, boxes] = arrange(std::ssize(panels), width, height, settings_.position);
  panels.resize(boxes.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) panels[i].box = boxes[i];
  const drawing::Box box = boxes.empty() ? drawing::Box{} : boxes.front();
  return {{width, height},
          Sheet(box.width, box.height, scale, settings_.opacity),
          drawing::Palette(signal_, settings_.graphics_white),
          std::move(panels)};
}

const Readings& Scope::measure(Stage& stage, const pixel::SourceFrame& frame) {
  const adapt::Choice choice = rebuilds() ? adapter_.choice() : adapt::Choice{};
  if (!stage.probed || !stage.probed->same_plan(choice)) {
    probe_.prepare(mastered_light(choice, signal_));
    stage.probed = choice;
  }
  return probe_.read(frame, probe_columns, probe_rows);
}

bool Scope::redraw_status(Stage& stage) const {
  if (stage.status == status_) return false;
  stage.status = status_;
  draw_status(stage.sheet, status_);
  return true;
}

bool Scope::redraw_curve(Stage& stage) {
  const adapt::Choice& choice = adapter_.choice();
  if (stage.curve && stage.curve->same_plan(choice)) return false;
  stage.curve = choice;
  const Curve curve = trace_curve(choice, {settings_.display_peak, settings_.display_black},
                                  signal_, {stage.size[0], stage.size[1]});
  if (curve.fault) faults_.push_back(*curve.fault);
  const auto format = choice.format();
  // SL-HDR1 states levels of the curve's output.
  draw_curve(stage.sheet, curve,
             format ? drawing::title_of(*format)
                    : std::string("Static ") + drawing::title_of(signal_.transfer),
             settings_.display_peak, format && !rebuilds() ? status_.light : review::Light{});
  return true;
}

void Scope::draw(const pixel::SourceFrame& source, const pixel::TargetFrame& target) {
  const int height = is_field(source.scan) ? 2 * source.height : source.height;
  if (!stage_ || stage_->size != std::array{source.width, height}) {
    stage_ = make_stage(source.width, height);
  }
  Stage& stage = *stage_;
  const Readings* readings = nullptr;
  for (Panel& panel : stage.panels) {
    if (panel.kind == Kind::status && !redraw_status(stage)) continue;
    if (panel.kind == Kind::curve && !redraw_curve(stage)) continue;
    if (panel.kind == Kind::waveform || panel.kind == Kind::histogram) {
      if (!readings) readings = &measure(stage, source);
      const auto draw_chart = panel.kind == Kind::waveform ? draw_waveform : draw_histogram;
      draw_chart(stage.sheet, *readings, settings_.display_peak, rebuilds());
    }
    stage.palette.encode(stage.sheet.canvas, panel.overlay);
  }
  for (const Panel& panel : stage.panels) {
    panel.overlay.blend_onto(target, panel.box.left, panel.box.top);
  }
}

}  // namespace hdrcast::scope
