// The curve's six anchors (T/UWA 005.2-1 clause 12.3.2.3), and where the controls put them.
// Every coordinate is a PQ signal.
#pragma once

#include "core/director/controls.h"
#include "core/formats/vivid/curve.h"

namespace hdrcast::director {

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

// TH1, TH2, TH3, TH1_HIGH, TH2_HIGH and TH3_HIGH. Throws if the curve has no bright pair.
std::array<Point, 6> anchors_of(const vivid::ToneCurve& curve);

// The three anchors of a pair of cubics. The middle one lies halfway along, and its strength lifts
// it off the chord, so it follows when an end moves.
struct Zone {
  static constexpr double widest = 0.5;  // That can be coded.

  Point start;
  Point end;
  double strength = 0;

  [[nodiscard]] Point middle() const;
};

// The curve that is asked for. There may be no legal one like it.
struct Shape {
  Zone dark;
  Zone bright;
  double slope_at_joint = 1;  // It counts only if the zones meet.

  [[nodiscard]] bool zones_meet() const;
  // The base curve goes from the dark zone's end through this.
  [[nodiscard]] Point base_aim() const;
};

// `content_peak` is the picture's largest maxRGB.
Shape place_anchors(const vivid::ToneCurve& automatic, double content_peak,
                    const CurveControls& controls);

}  // namespace hdrcast::director
