// A plan::GamutMapping, for the fast back ends.
#pragma once

#include "core/pixel/passes.h"

namespace hdrcast::pixel {

StagePass make_orc_pass(const plan::GamutMapping& stage);
StagePass make_highway_pass(const plan::GamutMapping& stage);

}  // namespace hdrcast::pixel
