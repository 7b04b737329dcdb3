// What a message says of its scene, in terms that belong to no format. Each format is translated to
// this and from it.
#pragma once

#include <functional>
#include <set>

#include "core/adapt/settings.h"
#include "core/analysis/analyzer.h"

namespace hdrcast::translation {

// What greys become on one display, from black to the top of the scene.
struct Curve {
  struct Point {
    double nits;
    double signal;  // As it is sent to the display: PQ, or SDR's.
  };

  adapt::Display display;
  std::vector<Point> points;
};

struct Scene {
  analysis::Portrait portrait;  // What the message does not state is estimated.
  // Its levels 1 to 5, if it has them. They pass unchanged to a format that has them too.
  std::vector<dm::Block> blocks;
  // The peaks in cd/m² of the displays that it has curves or trims for. 100 is SDR.
  std::vector<double> graded_for;

  // The Translator supplies these two. A grade also says what to do on any other display.
  std::function<Curve(double peak)> curve_for;
  double mastering_peak = 0;

  // Of the HDR displays that it is graded for, the nearest.
  [[nodiscard]] std::optional<double> graded_near(double peak) const;
};

// Phrases such as "the bars", from a small set.
using Losses = std::set<std::string>;

// What a format supplies so that it can be translated. Both throw syntax::Error, with the reason,
// where the result would be wrong.
struct Interpreter {
  Scene (*describe)(const metadata::Message&, Losses&);
  metadata::Message (*express)(const Scene&, const analysis::Recipe&, Losses&);
};

// For a format that has a curve and no blocks.
void note_what_only_blocks_hold(const Scene& scene, Losses& losses);

}  // namespace hdrcast::translation
