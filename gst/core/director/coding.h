// From anchors to the codes of a parameter set, and back to the curve that a receiver makes of
// them.
#pragma once

#include "core/director/anchors.h"

namespace hdrcast::director {

// The display that the set is made for.
vivid::Display display_of(const vivid::ParameterSet& set);

// `set` has a base curve and both splines, as the automatic ones have.
vivid::ToneCurve curve_of(const vivid::ParameterSet& set);

// `automatic` with its curve changed to `shape`. Empty if no legal curve has that shape: the codes
// must be in range, and the curve finite and never falling, also on a dimmer and a brighter
// display.
std::optional<vivid::ParameterSet> code_shape(const vivid::ParameterSet& automatic,
                                              const Shape& shape);

}  // namespace hdrcast::director
