// Values as people read them.
#pragma once

#include "core/drawing/words.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::review {

using drawing::title_of;

// Texts and integers, one after the other.
std::string phrase(const auto&... parts) {
  const auto text_of = []<class Part>(const Part& part) {
    if constexpr (std::is_integral_v<Part>) {
      return std::to_string(part);
    } else {
      return std::string(part);
    }
  };
  return (text_of(parts) + ...);
}

// To about three digits, with no exponent: "0.005", "26.4", "1000".
inline std::string rounded(double value) { return drawing::nits_text(value); }
// The same with its unit.
std::string nits_text(double nits);
inline double nits_of_code(int code) { return colour::nits_from_pq(code / 4095.0); }
// A 12-bit PQ code: "2770 (499 cd/m²)".
std::string code_text(int code);
// "1 picture", "2 pictures".
std::string counted(std::uint64_t count, std::string_view noun);

// Code points of H.273, as in "PQ (16)".
std::string transfer_text(int code);
std::string primaries_text(int code);
std::string matrix_text(int code);

std::string describe(const metadata::ColourCodes& colour);
std::string describe(const metadata::MasteringDisplay& display);
std::string describe(const metadata::ContentLightLevel& level);

// Adds a part to a list, unless it is empty.
void append(std::string& list, std::string_view part, std::string_view separator = ", ");

}  // namespace hdrcast::review
