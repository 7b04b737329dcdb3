#include "matroska/colour.h"

#include <cmath>

#include "matroska/schema.h"

namespace hdrcast::matroska {
namespace {

using metadata::ColourCodes;
using metadata::MasteringDisplay;

constexpr double chromaticity_units = 50000;
constexpr std::uint64_t narrow_range = 1;
constexpr std::uint64_t full_range = 2;

// Calls `visit` with the ID, the coded value and the units of each child of MasteringMetadata.
void for_each_value(auto& display, const auto& visit) {
  auto& [green, blue, red] = display.display_primaries;
  visit(id<KaxVideoRChromaX>(), red.x, chromaticity_units);
  visit(id<KaxVideoRChromaY>(), red.y, chromaticity_units);
  visit(id<KaxVideoGChromaX>(), green.x, chromaticity_units);
  visit(id<KaxVideoGChromaY>(), green.y, chromaticity_units);
  visit(id<KaxVideoBChromaX>(), blue.x, chromaticity_units);
  visit(id<KaxVideoBChromaY>(), blue.y, chromaticity_units);
  visit(id<KaxVideoWhitePointChromaX>(), display.white_point.x, chromaticity_units);
  visit(id<KaxVideoWhitePointChromaY>(), display.white_point.y, chromaticity_units);
  visit(id<KaxVideoLuminanceMax>(), display.max_display_mastering_luminance,
        MasteringDisplay::units_per_nit);
  visit(id<KaxVideoLuminanceMin>(), display.min_display_mastering_luminance,
        MasteringDisplay::units_per_nit);
}

// Missing values are 0, which ST 2086 takes as unknown.
std::optional<MasteringDisplay> read_mastering(const Master& mastering) {
  MasteringDisplay display;
  for_each_value(display, [&]<class Coded>(Id child, Coded& coded, double units) {
    const Element* element = mastering.find(child);
    const double value = element ? std::round(element->real() * units) : 0;
    const double most = std::is_signed_v<Coded> ? UINT16_MAX : UINT32_MAX;
    if (value > 0) coded = static_cast<Coded>(std::min(value, most));
  });
  return display == MasteringDisplay{} ? std::nullopt : std::optional(display);
}

}  // namespace

Colour read_colour(const Master& colour) {
  const auto code = [&](Id child) {
    const std::uint64_t value = colour.number(child).value_or(ColourCodes::unspecified);
    return value > UINT8_MAX ? ColourCodes::unspecified : static_cast<int>(value);
  };
  const auto level = [&](Id child) {
    return static_cast<int>(std::min<std::uint64_t>(colour.number(child).value_or(0), UINT16_MAX));
  };
  Colour found{{code(id<KaxVideoColourPrimaries>()), code(id<KaxVideoColourTransferCharacter>()),
                code(id<KaxVideoColourMatrix>())}};
  const auto range = colour.number(id<KaxVideoColourRange>());
  if (range == narrow_range || range == full_range) found.codes.full_range = range == full_range;
  found.statics.mastering = read_mastering(colour.open(id<KaxVideoColourMasterMeta>()));
  if (colour.find(id<KaxVideoColourMaxCLL>()) || colour.find(id<KaxVideoColourMaxFALL>())) {
    found.statics.light_level = {level(id<KaxVideoColourMaxCLL>()),
                                 level(id<KaxVideoColourMaxFALL>())};
  }
  return found;
}

void correct_colour(Master& colour, const Colour& truth) {
  const Colour stated = read_colour(colour);
  const auto correct_code = [&](Id child, int ColourCodes::* part) {
    const int code = truth.codes.*part;
    if (code != ColourCodes::unspecified && code != stated.codes.*part) colour.set(child, code);
  };
  // Without a transfer the codes are no more than a codec's defaults.
  if (truth.codes.transfer != ColourCodes::unspecified) {
    correct_code(id<KaxVideoColourMatrix>(), &ColourCodes::matrix);
    correct_code(id<KaxVideoColourTransferCharacter>(), &ColourCodes::transfer);
    correct_code(id<KaxVideoColourPrimaries>(), &ColourCodes::primaries);
    if (const auto full = truth.codes.full_range) {
      colour.set(id<KaxVideoColourRange>(), *full ? full_range : narrow_range);
    }
  }
  if (const auto level = truth.statics.light_level; level && level != stated.statics.light_level) {
    colour.set(id<KaxVideoColourMaxCLL>(), level->max_content_light_level);
    colour.set(id<KaxVideoColourMaxFALL>(), level->max_pic_average_light_level);
  }
  if (auto display = truth.statics.mastering; display && display != stated.statics.mastering) {
    display->display_primaries = metadata::in_standard_order(display->display_primaries);
    Master mastering = colour.open(id<KaxVideoColourMasterMeta>());
    for_each_value(*display, [&](Id child, double coded, double units) {
      mastering.put(Element::of_real(child, coded / units));
    });
    colour.put(mastering.close());
  }
}

}  // namespace hdrcast::matroska
