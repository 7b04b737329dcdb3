// Tells cuts, flashes and fades apart, without looking ahead.
#pragma once

#include <chrono>
#include <optional>

#include "core/analysis/statistics.h"

namespace hdrcast::analysis {

using Seconds = std::chrono::duration<double>;

// By how much each level differs between two lists of one size, in rising order. Those that are
// black in both are left out.
std::vector<double> changes_between(std::span<const double> a, std::span<const double> b);

// How a picture follows from those before it.
struct Change {
  bool cut = false;        // It begins a scene, as the first picture does.
  bool brightens = false;  // Nearly all of it.
  bool fades = false;      // Nearly all of it goes the way that it went a picture ago.

  bool flashing = false;       // A light has come on or gone off lately.
  bool lit = false;            // It is on, and may be about to go off again.
  bool flashes_again = false;  // It has just come back on.
};

// A cut changes much of the picture, both in its layout and in its levels, and by far more than
// the pictures before it changed. So motion, a fade or a blinking highlight is no cut. Nor is a
// light that leaves the rest of the picture as it was, or a strobe that keeps returning to it.
class SceneCutDetector {
 public:
  Change follow(const Statistics& picture, Seconds elapsed = std::chrono::milliseconds(40));

  // The next picture begins a scene.
  void forget() { *this = {}; }

 private:
  static constexpr std::size_t level_count = 16;
  static constexpr Seconds long_ago = std::chrono::hours(1);

  struct Outline {
    Statistics::Thumbnail thumbnail;
    std::array<double, level_count> levels;  // Evenly spaced percentiles of luminance.
    Histogram max_rgb;
  };
  struct Step;

  [[nodiscard]] bool is_flash(const Step& step, const Outline& now, bool abrupt) const;
  void follow_light(bool flash, bool rises, Change& change);

  std::optional<Outline> last_;
  double usual_change_ = 0;  // Of the layout, lately.
  double last_trend_ = 0;    // The last step, if nearly all of the picture took it.

  Statistics::Thumbnail before_jump_{};  // A jump is a cut or a flash.
  Seconds since_jump_ = long_ago;
  Seconds since_partial_jump_ = long_ago;
  Seconds since_flash_ = long_ago;
  bool lit_ = false;
};

}  // namespace hdrcast::analysis
