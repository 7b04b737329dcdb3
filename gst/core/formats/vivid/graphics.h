// Graphics protection, T/UWA 005.2-1 11.3.5 and 11.3.6: up to the level of the graphics the curve
// is a line that no metadata moves. Levels are in cd/m², where 0 means that there are no graphics.
#pragma once

#include "core/formats/vivid/curve.h"
#include "core/plan/plan.h"

namespace hdrcast::vivid {

// graphic_source_display_value_pq. It is rounded up, so that the graphics lie on the line.
int graphics_code(double level);
double graphics_level(int code);

// The curve S, from the curve P.
ToneCurve protect_graphics(ToneCurve curve, double level, const Display& display);

// The same line in a curve that has no metadata. The rest is stretched to meet it.
void protect_graphics(plan::ToneMap& tone, double level, const Display& display);

}  // namespace hdrcast::vivid
