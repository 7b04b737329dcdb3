// Values as people read them.
#pragma once

#include "core/drawing/words.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::survey {

using drawing::title_of;

// To about three digits, with no exponent: "0.005", "26.4", "1000".
inline std::string rounded(double value) { return drawing::nits_text(value); }
// The same with its unit.
std::string nits_text(double nits);
// A 12-bit PQ code: "2770 (499 cd/m²)".
std::string code_text(int code);
// "1 picture", "2 pictures".
std::string counted(std::uint64_t count, std::string_view noun);
// "0:01:02.040".
std::string time_text(Duration time);

// Code points of H.273, as in "PQ (16)".
std::string transfer_text(int code);
std::string primaries_text(int code);
std::string matrix_text(int code);

std::string describe(const metadata::ColourCodes& colour);
std::string describe(const metadata::MasteringDisplay& display);
std::string describe(const metadata::ContentLightLevel& level);

// Adds a part to a list, unless it is empty.
void append(std::string& list, std::string_view part, std::string_view separator = ", ");

// Broken at spaces to fit a terminal. The first line goes on from `head`; the others are indented
// as far. It ends with a line break.
std::string wrapped(std::string_view head, std::string_view text);

}  // namespace hdrcast::survey
