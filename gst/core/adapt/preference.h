// The order of formats, where a picture has several.
#pragma once

#include "core/metadata/format.h"

namespace hdrcast::adapt {

// Every format, best first.
using Preference = std::array<metadata::Format, metadata::all_formats.size()>;

// By the rank of each format's Reception.
const Preference& usual_preference();
// Of the formats that can be applied to an HDR picture, in that order.
std::vector<std::string> rival_names();
std::string usual_preference_text(const char* separator = ",");

Preference preferring(metadata::Format first, Preference order = usual_preference());
// From names separated by commas or plus signs. Those not named follow in their usual order. Throws
// std::invalid_argument for an unknown name.
Preference parse_preference(std::string_view text);

}  // namespace hdrcast::adapt
