// From a message to the stage of a plan that applies Annex D.
#pragma once

#include "core/formats/slhdr/syntax.h"
#include "core/plan/gamut_mapping.h"

namespace hdrcast::slhdr {

// Table 15
inline constexpr colour::Primaries p3_d65{
    {0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, colour::bt709.white};

inline const colour::Primaries& wide_gamut_of(ColourSpace display) {
  return display == ColourSpace::p3 ? p3_d65 : colour::bt2020;
}

// Nothing if the message asks for no mapping, or for one that the standard does not define.
inline std::optional<plan::GamutMapping> gamut_mapping_for(
    const Info& info, const std::optional<metadata::MasteringDisplay>& sei, double peak_nits,
    plan::GamutMapping::Direction direction) {
  const auto coded = gamut_parameters(info);
  if (!coded || !gamut_mapping_enabled(info, sei)) return std::nullopt;
  const auto primaries = mastering_display(info, sei).value().display_primaries;
  return plan::GamutMapping(*coded, wide_gamut_of(colour_space_of(primaries)), peak_nits,
                            direction);
}

}  // namespace hdrcast::slhdr
