#include "core/formats/slhdr/gamut_choice.h"

#include "core/formats/slhdr/gamut_stage.h"
#include "core/formats/slhdr/gamut_text.h"

namespace hdrcast::slhdr {
namespace {

using namespace slhdr;

std::optional<std::string> edit(GamutMappingParams& params, ColourSpace display,
                                const std::string& text) {
  try {
    params = edited(params, text);
  } catch (const syntax::Error& error) {
    return std::string("gamut-parameters is ignored: ") + error.what() + ".";
  }
  const plan::GamutMapping trial(params, wide_gamut_of(display), 1,
                                 plan::GamutMapping::Direction::forward);
  if (!trial.hue.eased) return std::nullopt;
  return "gamut-parameters turns hues so far that Annex D cannot be undone, so they are turned "
         "less. Other makes of receiver may show other colours; bring hue_alignment_correction "
         "nearer to 2,1,2,2,1,1 or use hue_adjustment_mode=1.";
}

}  // namespace

std::optional<std::string> choose_gamut_mapping(Info& info, GamutMethod method,
                                                const std::string& parameters) {
  metadata::CodedPrimaries& primaries = info.src_mdcv.value().primaries;
  // Receivers take the wide gamut from the mastering display, and map nothing if that is BT.709.
  const auto claim = [&](const metadata::CodedPrimaries& gamut) {
    if (colour_space_of(primaries) != colour_space_of(gamut)) primaries = gamut;
  };
  if (method == GamutMethod::matrix) primaries = metadata::bt709_primaries;
  if (method == GamutMethod::preset_1) claim(metadata::p3_primaries);
  if (method == GamutMethod::preset_2) claim(metadata::bt2020_primaries);

  const ColourSpace display = colour_space_of(primaries);
  if (display != ColourSpace::bt709) {
    const bool p3 = display == ColourSpace::p3;
    info.gamut_mapping_mode = p3 ? gamut_preset_1 : gamut_preset_2;
    // Part of preset 1 is a guess. Spelled out, it means the same to every receiver.
    if (method == GamutMethod::explicit_parameters || (method == GamutMethod::automatic && p3)) {
      info.gamut_mapping_params = gamut_parameters(info).value();
      info.gamut_mapping_mode = gamut_explicit;
    }
  }
  if (parameters.empty()) return std::nullopt;
  if (method != GamutMethod::explicit_parameters) {
    return "gamut-parameters is ignored without gamut-mapping=explicit.";
  }
  if (display == ColourSpace::bt709) return std::nullopt;
  return edit(info.gamut_mapping_params, display, parameters);
}

}  // namespace hdrcast::slhdr
