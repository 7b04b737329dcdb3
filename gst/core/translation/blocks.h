// For the formats that are made of display management blocks.
#pragma once

#include "core/translation/scene.h"

namespace hdrcast::translation {

// Of levels 1 to 5, in ST 2094-10's order. The first area counts for the statistics.
Scene scene_of(std::vector<dm::Block> blocks, Losses& losses);

// If the scene is graded, gives the blocks trims that follow its curves on the usual displays.
void carry_curves(const Scene& scene, std::vector<dm::Block>& blocks, Losses& losses);

}  // namespace hdrcast::translation
