// gamut_mapping_params() as text that a user writes: "sat_mapping_mode=1 sat_global_1seg_ratio=6".
#pragma once

#include "core/formats/slhdr/gamut.h"

namespace hdrcast::slhdr {

// Sets the fields that the text names, by table A.2's names and coded values. An array takes one
// value for all hues, or six with commas between. Throws syntax::Error.
GamutMappingParams edited(GamutMappingParams params, const std::string& text);

}  // namespace hdrcast::slhdr
