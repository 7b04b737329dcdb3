// From blocks and a display to the AreaLooks of a plan.
#pragma once

#include "core/adapt/reception.h"
#include "core/dm/blocks.h"

namespace hdrcast::dm {

using adapt::Display;
using adapt::PictureSize;

// The darkest, average and brightest light of a scene, in cd/m².
struct Anchors {
  double minimum = 0;
  double average = 0;
  double maximum = 0;
};

// Rises, and has no pole, for any anchors at all.
plan::RationalCurve curve_through(const Anchors& scene, const Display& display);

struct Grading {
  plan::AreaLooks grade;
  std::optional<std::string> fault;  // Why some blocks could not be used.
};

Grading make_grade(std::span<const Block> blocks, const Display& display, double mastering_peak,
                   PictureSize size);

}  // namespace hdrcast::dm
