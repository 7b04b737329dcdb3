// What kind of video an RPU goes with.
#pragma once

#include "core/formats/dolby_vision/syntax.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::dolby_vision {

inline constexpr int sdr_layers_profile = 4;
inline constexpr int own_colours_profile = 5;  // Its picture is neither HDR10, HLG nor SDR.
inline constexpr int hdr10_layers_profile = 7;
inline constexpr int compatible_profile = 8;

// One of those, or 0. An RPU of AV1's profile 10 reads as 5 or 8.
int profile_of(const Rpu& rpu);

// Whether it says all that a receiver needs, in a way that is known.
bool is_usable(const Rpu& rpu);
// Whether it is of profile 8.4, whose picture is HLG.
bool reshapes_hlg(const Rpu& rpu);
// Of a usable one: whether its picture is HDR10 that needs no reshaping. Without its enhancement
// layer, profile 7 counts as that.
bool describes_hdr10(const Rpu& rpu);
// Likewise: levels 1 to 5 of both lists, in the order that ST 2094-10 demands.
std::vector<dm::Block> common_blocks(const Rpu& rpu);

// See metadata::Syntax.
const char* objection(const Rpu& rpu, const metadata::ColourCodes& colour, int depth);

// Profile 7 as 8.1. It keeps its mapping, which predicts the master from the base layer.
Rpu without_residual(Rpu rpu);

// Throws syntax::Error.
metadata::Message message_of(Rpu rpu, syntax::Strictness strictness = syntax::Strictness::lenient);

}  // namespace hdrcast::dolby_vision
