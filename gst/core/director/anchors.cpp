// Table 20 recommends ranges for a curve with a stretch between TH3 and TH1_HIGH. In our automatic
// curves those two meet, so where a range would be empty, it reaches to the next anchor instead.
#include "core/director/anchors.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::director {
namespace {

using vivid::ToneCurve;

constexpr double lowest_bright_start = 0.48;  // Control 5
constexpr double strongest = 0.5;             // Controls 3 and 7
// Between two anchors whose heights are set apart.
constexpr double narrowest_stretch = 0.04;
// Over a shorter way, rounding would decide the slope.
constexpr double slope_run = 0.01;
// Lets control 8 go right though TH3_HIGH is already at the picture's peak.
constexpr double least_headroom = 0.1;

class AnchorMover {
 public:
  AnchorMover(const ToneCurve& automatic, const CurveControls& controls)
      : automatic_(automatic), controls_(controls), reference_(anchors_of(automatic)) {}

  [[nodiscard]] Shape shape(double content_peak) const {
    const auto [dark_end, bright_start] = inner_places();
    Shape shape{.dark = dark_zone(dark_end),
                .bright = bright_zone(bright_start, content_peak),
                .slope_at_joint =
                    (automatic_(dark_end + slope_run / 2) - automatic_(dark_end - slope_run / 2)) /
                    slope_run};
    const double th3_y = shape.dark.end.y;
    const double th1_high_y = shape.bright.start.y;
    shape.dark.end.y =
        travel(controls_.mid_brightness, resting(shape.dark.middle().x).y, th3_y, th1_high_y);
    shape.bright.start.y = travel(controls_.bright_brightness, th3_y, th1_high_y,
                                  resting((bright_start + top().x) / 2).y);
    return shape;
  }

 private:
  [[nodiscard]] Point top() const { return reference_.back(); }

  // An anchor that is only moved sideways slides along the automatic curve.
  [[nodiscard]] Point resting(double x) const { return {x, std::min({automatic_(x), x, top().y})}; }

  [[nodiscard]] Zone resting_zone(double start, double end) const {
    Zone zone{resting(start), resting(end)};
    const Point middle = zone.middle();
    zone.strength = 2 * (resting(middle.x).y - middle.y) / (zone.end.y - zone.start.y);
    return zone;
  }

  // TH3 and TH1_HIGH. When the height of one is set, the other steps aside to make room.
  [[nodiscard]] std::pair<double, double> inner_places() const {
    const double th2 = reference_[1].x;
    const double th3 = reference_[2].x;
    const double th1_high = reference_[3].x;
    const double th2_high = reference_[4].x;
    const double aside_left = (th2 + th3) / 2;
    const double aside_right = std::lerp(th1_high, th2_high, 0.75);
    const bool mid_set = controls_.mid_brightness != 0;
    const bool bright_set = controls_.bright_brightness != 0;

    const double leftmost =
        std::max(std::min(lowest_bright_start, aside_left), top().x - Zone::widest);
    const double left =
        travel(controls_.dark_offset, th2, bright_set ? aside_left : th3, aside_right);
    const double right = travel(controls_.bright_offset, std::min(leftmost, th1_high),
                                mid_set ? aside_right : th1_high, th2_high);

    // Each pushes the other along, as hard as its control is moved.
    const double overlap = left - right + (mid_set || bright_set ? narrowest_stretch : 0);
    if (overlap <= 0) return {left, right};
    const double rightwards = std::max(controls_.dark_offset, 0.0);
    const double leftwards = std::max(-controls_.bright_offset, 0.0);
    const double share = rightwards + leftwards > 0 ? rightwards / (rightwards + leftwards) : 0.5;
    return {left - (1 - share) * overlap, right + share * overlap};
  }

  [[nodiscard]] Zone dark_zone(double end) const {
    const double start =
        std::clamp(reference_.front().x, end - Zone::widest, end - narrowest_stretch);
    Zone zone = resting_zone(start, end);
    zone.start.y = zone.start.x * travel(controls_.dark_brightness, 0, automatic_.slope, 1);
    zone.strength = travel(controls_.dark_detail, -strongest, zone.strength, strongest);
    return zone;
  }

  [[nodiscard]] Zone bright_zone(double start, double content_peak) const {
    Zone zone = resting_zone(start, top().x);
    const double rightmost =
        std::min({std::max(content_peak, top().x + least_headroom), start + Zone::widest, 1.0});
    zone.end = {travel(controls_.highlight, zone.middle().x, top().x, std::max(rightmost, top().x)),
                top().y};
    zone.strength = travel(controls_.bright_detail, -strongest, zone.strength, strongest);
    return zone;
  }

  const ToneCurve& automatic_;
  const CurveControls& controls_;
  std::array<Point, 6> reference_;
};

}  // namespace

std::array<Point, 6> anchors_of(const ToneCurve& curve) {
  const vivid::CubicPair& bright = curve.bright.value();
  std::array<Point, 6> anchors;
  for (std::size_t i = 0; i < 3; ++i) {
    anchors[i] = {curve.dark.x[i], curve.dark.y[i]};
    anchors[i + 3] = {bright.x[i], bright.y[i]};
  }
  return anchors;
}

Point Zone::middle() const {
  return {(start.x + end.x) / 2, std::lerp(start.y, end.y, (1 + strength) / 2)};
}

bool Shape::zones_meet() const { return bright.start.x - dark.end.x < slope_run; }

Point Shape::base_aim() const {
  if (!zones_meet()) return bright.start;
  return {dark.end.x + slope_run, dark.end.y + slope_at_joint * slope_run};
}

Shape place_anchors(const ToneCurve& automatic, double content_peak,
                    const CurveControls& controls) {
  return AnchorMover(automatic, controls).shape(content_peak);
}

}  // namespace hdrcast::director
