// Which gamut mapping an SL-HDR1 sender signals, when it makes BT.709 from a wider picture.
#pragma once

#include "core/formats/slhdr/syntax.h"

namespace hdrcast::slhdr {

enum class GamutMethod : std::uint8_t {
  matrix,
  automatic,
  preset_1,
  preset_2,
  explicit_parameters
};

// Sets the gamut fields of a message for a BT.709 picture, and makes its mastering primaries those
// of the gamut that is mapped. Returns what the user should know about these settings, if anything.
// `parameters` is text for edited().
std::optional<std::string> choose_gamut_mapping(Info& info, GamutMethod method,
                                                const std::string& parameters);

}  // namespace hdrcast::slhdr
