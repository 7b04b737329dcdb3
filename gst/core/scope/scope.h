// Follows a stream as a receiver would, and draws what it finds on the pictures.
#pragma once

#include "core/drawing/overlay.h"
#include "core/scope/arrangement.h"
#include "core/scope/panels.h"

namespace hdrcast::scope {

struct Settings {
  bool show_status = true;
  bool show_curve = true;
  bool show_waveform = true;
  bool show_histogram = false;
  Edge position = Edge::bottom;
  double opacity = 0.95;
  double graphics_white = colour::reference_white;
  double display_peak = adapt::usual_display_peak;
  double display_black = 0;
  adapt::Preference preference = adapt::usual_preference();

  bool operator==(const Settings&) const = default;
};

class Scope {
 public:
  // Takes every picture, drawn on or not. `elapsed` is the time since the one before.
  void follow(const metadata::PictureMetadata& picture, const colour::Signal& signal,
              Duration elapsed, const Settings& settings, adapt::PictureSize size = {});
  // On the picture last followed. Both are views of the same memory, which is measured first.
  void draw(const pixel::SourceFrame& source, const pixel::TargetFrame& target);

  [[nodiscard]] const Status& status() const { return status_; }
  [[nodiscard]] const adapt::Choice& choice() const { return adapter_.choice(); }
  // What was wrong with messages since the last call.
  std::vector<std::string> take_faults() { return std::exchange(faults_, {}); }

 private:
  enum class Kind : std::uint8_t { status, curve, waveform, histogram };

  struct Panel {
    Kind kind;
    drawing::Box box;
    drawing::Overlay overlay;
  };

  // What holds while the settings, the signal and the size do.
  struct Stage {
    std::array<int, 2> size;
    Sheet sheet;
    drawing::Palette palette;
    std::vector<Panel> panels;
    std::optional<Status> status;        // The one on its panel.
    std::optional<adapt::Choice> curve;  // Likewise.
    std::optional<adapt::Choice> probed;
  };

  [[nodiscard]] Stage make_stage(int width, int height) const;
  // No other format than SL-HDR1 changes what light the codes stand for.
  [[nodiscard]] bool rebuilds() const;
  const Readings& measure(Stage& stage, const pixel::SourceFrame& frame);
  // False if the panel stays as it is.
  bool redraw_status(Stage& stage) const;
  bool redraw_curve(Stage& stage);

  Settings settings_;
  colour::Signal signal_;
  adapt::Adapter adapter_;
  StatusFollower follower_;
  Status status_;
  Probe probe_;
  std::optional<Stage> stage_;
  std::vector<std::string> faults_;
};

}  // namespace hdrcast::scope
