#include "core/metadata/static_metadata.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::metadata {
namespace {

std::uint32_t coded_luminance(double nits) {
  return static_cast<std::uint32_t>(std::llround(nits * MasteringDisplay::units_per_nit));
}

}  // namespace

MasteringDisplay MasteringDisplay::bt2020(double peak_nits, double black_nits) {
  return {bt2020_primaries, d65_white, coded_luminance(peak_nits), coded_luminance(black_nits)};
}

MasteringDisplay MasteringDisplay::with_peak(double nits) const {
  return {display_primaries, white_point, coded_luminance(nits), min_display_mastering_luminance};
}

CodedPrimaries in_standard_order(CodedPrimaries primaries) {
  std::ranges::sort(primaries, {}, &CodedChromaticity::y);
  const auto [blue, red, green] = primaries;
  return {green, blue, red};
}

void walk(syntax::Walker& w, MasteringDisplay& display) {
  constexpr syntax::Limits chromaticity = syntax::legal(0, 50000);
  w.each(display.display_primaries, [&](CodedChromaticity& primary) {
    w.u("display_primaries_x", primary.x, 16, chromaticity);
    w.u("display_primaries_y", primary.y, 16, chromaticity);
  });
  w.u("white_point_x", display.white_point.x, 16, chromaticity);
  w.u("white_point_y", display.white_point.y, 16, chromaticity);
  w.u("max_display_mastering_luminance", display.max_display_mastering_luminance, 32);
  w.u("min_display_mastering_luminance", display.min_display_mastering_luminance, 32);
}

void walk(syntax::Walker& w, ContentLightLevel& level) {
  w.u("max_content_light_level", level.max_content_light_level, 16);
  w.u("max_pic_average_light_level", level.max_pic_average_light_level, 16);
}

MasteringDisplay read_mastering_display(ByteView payload) {
  return syntax::read_fields<MasteringDisplay>(payload);
}

ContentLightLevel read_content_light_level(ByteView payload) {
  return syntax::read_fields<ContentLightLevel>(payload);
}

Bytes write(MasteringDisplay display) { return write_fields(display, syntax::Strictness::strict); }

Bytes write(ContentLightLevel level) { return write_fields(level, syntax::Strictness::strict); }

}  // namespace hdrcast::metadata
