// The stage of a plan that applies ST 2094-10.
#pragma once

#include <vector>

#include "core/colour/matrix.h"
#include "core/plan/place.h"

namespace hdrcast::plan {

// (c1 + c2 x) / (1 + c3 x), with c3 not negative.
struct RationalCurve {
  double c1 = 0;
  double c2 = 1;
  double c3 = 0;

  [[nodiscard]] double operator()(double x) const { return (c1 + c2 * x) / (1 + c3 * x); }
};

// A level 2 block, decoded. TS 103 572 eq. 4 to 8
struct Trim {
  double gain = 1;
  double offset = 0;
  double power = 1;
  double chroma_weight = 0;
  double saturation_gain = 0;
};

// What happens to the pixels of one area.
struct Look {
  // The standard's steps are infinitely steep where a component leaves black. That would turn the
  // least noise into speckle, and no two back ends could agree on it. So each has a short toe.
  static constexpr double lowest_powered = 1e-4;    // Of the peak; the power is a gain below it.
  static constexpr double lowest_saturated = 1e-2;  // Of luminance; likewise.

  RationalCurve curve;  // From cd/m² to cd/m².
  Trim trim;
  double peak = 1000;       // The display's, in cd/m².
  double toe_share = 0.25;  // Of the light that is cut off at black.

  // The curve with the trim's gain and offset, from cd/m² to a share of the peak.
  [[nodiscard]] RationalCurve trimmed_curve() const;
  // The toe takes over below this share of the peak, and reaches black at -3 times it.
  [[nodiscard]] double toe_end() const;
};

struct AreaLooks {
  struct Area {
    Place first;
    Place last;  // Inclusive.
    Look look;
  };

  // A part of a row with one look.
  struct Run {
    std::size_t area;  // The number of areas, if it is in none.
    int end;           // The first column after it.
  };

  std::vector<Area> areas;  // Each covers those before it.
  Look elsewhere;

  [[nodiscard]] Run run_from(Place place) const;
};

// Light in and out is BT.2020, in cd/m², from 0 to 10 000.
colour::Vector apply(const Look& look, const colour::Vector& light);
colour::Vector apply(const AreaLooks& grade, const colour::Vector& light, Place place);

}  // namespace hdrcast::plan
